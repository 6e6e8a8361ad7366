import { randomBytes } from 'node:crypto';
import { isProcessGone, PROCESS_TAG } from '../../sdk/workspace';

/** Longer than any save. It is the only sign of death for a process on another machine. */
const ABANDONED_MS = 6 * 60 * 60 * 1000;

const working = new Set<string>();

/** A name for one save or deletion, which answers for its files until it is released. */
export function newOwner(): string {
  const owner = `${PROCESS_TAG}:${randomBytes(6).toString('hex')}`;
  working.add(owner);
  return owner;
}

export const releaseOwner = (owner: string): void => void working.delete(owner);

export function hasLeft(owner: string, since: Date | string): boolean {
  const [tag] = owner.split(':');
  if (tag === PROCESS_TAG) return !working.has(owner);
  return isProcessGone(tag) || Date.now() - new Date(since).getTime() > ABANDONED_MS;
}
