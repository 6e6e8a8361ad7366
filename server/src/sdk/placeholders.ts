import { setImmediate as nextTurn } from 'node:timers/promises';
import { because } from '../../../contracts/reasons';
import { ArchiveError } from './errors';
import { extensionOf, nameKey } from './files';
import { eachUrlRegion, startsUrl, type UrlRegion } from './markup';
import { NameIndex, type NameMatch } from './name-index';
import { decodeAt } from './spelling';

/** The hyphen is matched with the name, since it may be escaped too. */
const STEM = 'dummy';
const MAX_UNKNOWN_NAME = 255;
/** Each grows into a URL many times its length. */
const MAX_PLACEHOLDERS = 500_000;
/** Characters scanned before other requests get a turn. */
const SLICE = 128 * 1024;

const DOT_SLASH = /\.(?:\\*\/|\\+u002[fF])$/;
const AFTER_URL = /^[\s"'`),;<>?#&|\]}]?$/;
const NOT_IN_NAME = /["<>/=\n\r]/;
const WORD_FOLLOWS = / {1,8}\p{L}/uy;
const TEXT_ATTRIBUTE = /\s(?:alt|title|aria-label)=\\*["']$/i;

export interface Source {
  text: string;
  /** `code` is CSS or JSON on its own. */
  type: 'html' | 'code';
}

export interface Placeholder extends NameMatch {
  start: number;
  kind: UrlRegion['kind'];
}

function before(text: string, index: number, length: number): string {
  return text.slice(Math.max(0, index - length), index);
}

function isInTextAttribute(text: string, index: number): boolean {
  const head = before(text, index, 512);
  const valueStart = head.endsWith("'") ? head.length : head.lastIndexOf('"') + 1;
  return TEXT_ATTRIBUTE.test(before(head, valueStart, 16));
}

/** Where the URL around the stem begins, or -1 if none can stand there. */
function urlStart(text: string, stem: number): number {
  const start = stem - (DOT_SLASH.exec(before(text, stem, 12))?.[0].length ?? 0);
  return startsUrl(text, start) && !isInTextAttribute(text, start) ? start : -1;
}

/** Whether a name that began at `start` can stop at `end`. */
function endsUrl(text: string, start: number, end: number): boolean {
  const char = text.charAt(end);
  if (char === ' ') {
    // A word after it makes it a sentence or a longer name, except in `src=dummy-a.jpg alt=…`.
    WORD_FOLLOWS.lastIndex = end;
    return !WORD_FOLLOWS.test(text) || /(?:=|\\u003d)\s*$/i.test(before(text, start, 16));
  }
  if (char === '/') return text[end + 1] === '>';
  return AFTER_URL.test(char === '\\' || char === '&' ? decodeAt(text, end).value : char);
}

/** Reads a name that no list has, up to the first of the `extensions`. */
function readUnknown(text: string, start: number, from: number, extensions: readonly string[]) {
  if (text[from] !== '-') return undefined;
  let name = '';
  for (let end = from + 1; end < text.length && name.length < MAX_UNKNOWN_NAME;) {
    if (text.startsWith(STEM, end) && startsUrl(text, end)) break;
    const reading = decodeAt(text, end);
    if (NOT_IN_NAME.test(reading.value) && text[end] !== '%') break;
    name += reading.value;
    end = reading.end;
    if (endsUrl(text, start, end) && extensions.includes(extensionOf(name))) return { name, end };
  }
  return undefined;
}

/**
 * Finds `dummy-<name>` wherever a URL can stand, in one pass. A name that is not among `names` is
 * reported if it ends in one of the `extensions`.
 */
export async function findPlaceholders(
  { text, type }: Source,
  names: string[],
  extensions: readonly string[],
): Promise<Placeholder[]> {
  const index = new NameIndex(names, '-');
  const known = new Set(names.map(nameKey));
  const regions: Iterable<UrlRegion> =
    type === 'html' ? eachUrlRegion(text) : [{ start: 0, end: text.length, kind: 'rawText' }];

  const matchAt = (start: number, from: number): NameMatch | undefined => {
    const match = index.longestAt(text, from, (end) => endsUrl(text, start, end));
    if (match) return match;
    const unknown = readUnknown(text, start, from, extensions);
    // A file can itself be called `dummy-a.jpg`; its bare name is no placeholder.
    return unknown && !known.has(nameKey(`${STEM}-${unknown.name}`)) ? unknown : undefined;
  };

  const found: Placeholder[] = [];
  let pauseAt = SLICE;
  const pause = (position: number) => {
    pauseAt = position + SLICE;
    return nextTurn();
  };
  let stem = text.indexOf(STEM);
  for (const region of regions) {
    if (stem >= 0 && stem < region.start) stem = text.indexOf(STEM, region.start);
    if (stem < 0) break;
    if (region.start > pauseAt) await pause(region.start);
    while (stem >= 0 && stem < region.end) {
      if (stem > pauseAt) await pause(stem);
      const start = urlStart(text, stem);
      const match = start < 0 ? undefined : matchAt(start, stem + STEM.length);
      if (match) found.push({ name: match.name, start, end: match.end, kind: region.kind });
      if (found.length > MAX_PLACEHOLDERS) {
        throw new ArchiveError(because('too_many_placeholders', { limit: MAX_PLACEHOLDERS }));
      }
      stem = text.indexOf(STEM, match?.end ?? stem + STEM.length);
    }
  }
  return found;
}

/** Puts URLs, already made safe, in place of the placeholders that have one. */
export function fillPlaceholders(
  text: string,
  placeholders: Placeholder[],
  urlOf: (name: string) => string | undefined,
): string {
  const parts: string[] = [];
  let copied = 0;
  for (const { name, start, end, kind } of placeholders) {
    const url = urlOf(name);
    if (url === undefined) continue;
    // A query after the placeholder has to continue the URL's own.
    const joinsQuery = text[end] === '?' && url.includes('?');
    const written = joinsQuery ? `${url}&` : url;
    parts.push(
      text.slice(copied, start),
      kind === 'tag' ? written.replaceAll('&', '&amp;') : written,
    );
    copied = joinsQuery ? end + 1 : end;
  }
  parts.push(text.slice(copied));
  return parts.join('');
}
