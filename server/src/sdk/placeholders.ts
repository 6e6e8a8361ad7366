import { setImmediate as nextTurn } from 'node:timers/promises';
import { lookup } from 'mime-types';
import { because } from '../../../contracts/reasons';
import { ArchiveError } from './errors';
import { extensionOf, hasTypeAmong, nameKey } from './files';
import { asItIs, charBefore, startsWord, urlWriterFor } from './markup';
import { NameIndex, type NameMatch } from './name-index';
import { decodeAt } from './spelling';

/** The hyphen is matched with the name, since it may be escaped too. */
const STEM = 'dummy';
const MAX_UNKNOWN_NAME = 255;
/** Each grows into a URL many times its length. */
const MAX_PLACEHOLDERS = 500_000;
/** Characters scanned before other requests get a turn. */
const SLICE = 128 * 1024;

const LEADING_SLASH = /\.?(?:\\*\/|\\+u002[fF]|&#(?:47|x2[fF]);)$/;
const NOT_IN_NAME = /["<>/=\n\r]/;
/** Only in a value, and not in a sentence, can a name that no list has hold spaces. */
const OPENS_VALUE = /["'(=,;] *$/;

export interface Source {
  text: string;
  /** `code` is CSS or JSON on its own. */
  type: 'html' | 'code';
}

export interface Placeholder extends NameMatch {
  start: number;
  /** False inside a longer path or word, where a URL would not work. */
  isFillable: boolean;
}

const before = (text: string, index: number): string => text.slice(Math.max(0, index - 12), index);

/** Whether a name can stop here, and does not go on as `a.jpg2` or `a.jpg.bak` do. */
function endsName(text: string, end: number): boolean {
  const next = decodeAt(text, end);
  return !/\w/.test(/[-./]/.test(next.value) ? decodeAt(text, next.end).value : next.value);
}

function isFileName(name: string, extensions: readonly string[]): boolean {
  const extension = extensionOf(name);
  return (
    hasTypeAmong(name, extensions) || /^(image|video|audio|font)\//.test(lookup(extension) || '')
  );
}

/** Reads a name that no list has, up to the first extension of a file. */
function readUnknown(text: string, start: number, from: number, extensions: readonly string[]) {
  if (text[from] !== '-') return undefined;
  const takesSpaces = OPENS_VALUE.test(before(text, start));
  let name = '';
  for (let end = from + 1; end < text.length && name.length < MAX_UNKNOWN_NAME;) {
    if (text.startsWith(STEM, end) && startsWord(text, end)) break;
    if (text[end] === ' ' && !takesSpaces) break;
    const reading = decodeAt(text, end);
    if (NOT_IN_NAME.test(reading.value) && text[end] !== '%') break;
    name += reading.value;
    end = reading.end;
    if (endsName(text, end) && isFileName(name, extensions)) return { name, end };
  }
  return undefined;
}

/**
 * Finds `dummy-<name>` wherever it stands, in one pass. A name that is not among `names` is reported
 * if it is a medium's, or ends in one of the `extensions`.
 */
export async function findPlaceholders(
  text: string,
  names: string[],
  extensions: readonly string[],
): Promise<Placeholder[]> {
  const index = new NameIndex(names, '-');
  const known = new Set(names.map(nameKey));
  // A file can itself be called `dummy-a.jpg`; its bare name is no placeholder.
  const isBareName = ({ name }: NameMatch): boolean => known.has(nameKey(`${STEM}-${name}`));

  function placeholderAt(stem: number): Placeholder | undefined {
    const start = stem - (LEADING_SLASH.exec(before(text, stem))?.[0].length ?? 0);
    const isFillable = startsWord(text, start);
    if (!isFillable && /[\w-]/.test(charBefore(text, stem))) return undefined;
    const from = stem + STEM.length;
    const listed = index.longestAt(text, from, (end) => endsName(text, end));
    const match = isFillable ? (listed ?? readUnknown(text, start, from, extensions)) : listed;
    if (!match || (!(listed && isFillable) && isBareName(match))) return undefined;
    return { name: match.name, start, end: match.end, isFillable };
  }

  const found: Placeholder[] = [];
  let pauseAt = SLICE;
  for (let stem = text.indexOf(STEM); stem >= 0;) {
    if (stem > pauseAt) {
      pauseAt = stem + SLICE;
      await nextTurn();
    }
    const placeholder = placeholderAt(stem);
    if (placeholder && found.push(placeholder) > MAX_PLACEHOLDERS) {
      throw new ArchiveError(because('too_many_placeholders', { limit: MAX_PLACEHOLDERS }));
    }
    stem = text.indexOf(STEM, placeholder?.end ?? stem + STEM.length);
  }
  return found;
}

/** Puts URLs, already made safe, in place of the placeholders that have one. */
export function fillPlaceholders(
  { text, type }: Source,
  placeholders: Placeholder[],
  urlOf: (name: string) => string | undefined,
): string {
  const write = type === 'html' ? urlWriterFor(text) : asItIs;
  const parts: string[] = [];
  let copied = 0;
  for (const { name, start, end, isFillable } of placeholders) {
    const url = isFillable ? urlOf(name) : undefined;
    if (url === undefined) continue;
    // A query after the placeholder has to continue the URL's own.
    const joinsQuery = text[end] === '?' && url.includes('?');
    parts.push(text.slice(copied, start), write(joinsQuery ? `${url}&` : url, start));
    copied = joinsQuery ? end + 1 : end;
  }
  parts.push(text.slice(copied));
  return parts.join('');
}
