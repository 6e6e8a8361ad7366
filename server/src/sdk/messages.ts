import type { ZodError } from 'zod';
import { MIB } from './defaults';

const NAMES_SHOWN = 10;

export function formatSize(bytes: number): string {
  return bytes < MIB ? `${bytes} bytes` : `${Number((bytes / MIB).toFixed(1))} MiB`;
}

/** Escapes control characters, so that a name cannot forge a line in a log. */
export function quote(name: string): string {
  return JSON.stringify(name);
}

export function listNames(names: string[]): string {
  const shown = names.slice(0, NAMES_SHOWN).map(quote).join(', ');
  return names.length > NAMES_SHOWN ? `${shown} and ${names.length - NAMES_SHOWN} more` : shown;
}

export function describeIssue({ issues: [issue] }: ZodError): string {
  return `${quote(issue.path.join('.'))}: ${issue.message}`;
}
