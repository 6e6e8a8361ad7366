import type { VerstkaError } from './errors';
import type { JsonObject } from './types';

/** Deeper values overflow the stack of whatever walks or serialises them later. */
const MAX_DEPTH = 256;
/** Two bytes of text make an object of about fifty. */
const MAX_CONTAINERS = 2_000_000;

type ErrorClass = new (message: string) => VerstkaError;

export function isObject(value: unknown): value is JsonObject {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}

export function dropBom(text: string): string {
  return text.replace(/^\uFEFF+/, '');
}

/** Runs on the text, since parsing is what would use up the memory. */
function findExcess(text: string): string | undefined {
  let depth = 0;
  let containers = 0;
  let inString = false;
  for (let index = 0; index < text.length; index++) {
    const char = text[index];
    if (char === '"') inString = !inString;
    else if (inString) index += char === '\\' ? 1 : 0;
    else if (char === '}' || char === ']') depth--;
    else if (char === '{' || char === '[') {
      if (++depth > MAX_DEPTH) return `is nested deeper than the limit of ${MAX_DEPTH} levels`;
      if (++containers > MAX_CONTAINERS) {
        return `has more than the limit of ${MAX_CONTAINERS} objects and arrays`;
      }
    }
  }
  return undefined;
}

export function parseJson(text: string, label: string, Failure: ErrorClass): unknown {
  const excess = findExcess(text);
  if (excess) throw new Failure(`${label} ${excess}.`);
  try {
    return JSON.parse(dropBom(text));
  } catch {
    // The parser's message quotes the text, which may hold a secret.
    throw new Failure(`${label} is not valid JSON.`);
  }
}

/** Takes an object or its JSON text, and returns a copy that is the caller's to change. */
export function toJsonObject(value: unknown, label: string, Failure: ErrorClass): JsonObject {
  let text: string;
  try {
    text = typeof value === 'string' ? value : (JSON.stringify(value) ?? '');
  } catch {
    throw new Failure(`${label} is nested too deeply or cannot be written as JSON.`);
  }
  const parsed = parseJson(text, label, Failure);
  if (!isObject(parsed)) throw new Failure(`${label} is not a JSON object.`);
  return parsed;
}

/** Nothing, blank text, or `[]`, which is how PHP writes an empty object. */
export function isBlank(value: unknown): boolean {
  if (typeof value === 'string') return value.trim() === '';
  return value === undefined || value === null || (Array.isArray(value) && value.length === 0);
}
