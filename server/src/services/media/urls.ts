import { eachUrlRegion, startsUrl } from '../../sdk/markup';
import { safeUrl } from '../../sdk/store';
import type { StoredFile } from './types';

/** A file's name in the provider. Nothing else looks like it, so URLs are found without a query. */
export const KEY_PREFIX = 'verstka_';
const KEY = `${KEY_PREFIX}[0-9a-f]{32}`;

/** Besides `/` itself, a JSON payload may spell a slash as `\/` or `\u002F`. */
const ESCAPED_SLASH = String.raw`\\+(?:/|u002[fF])`;
const URL_START = new RegExp(`https?:|/|${ESCAPED_SLASH}`);
const ENDS_URL = new Uint8Array(128);
for (const char of ' \t\r\n\f"\'`()<>=,;') ENDS_URL[char.charCodeAt(0)] = 1;
const LONGEST_FOLDER = 1000;

const AMPERSAND = String.raw`(?:&|\\+u0026)(?!(?:amp;)*(?:quot|apos|lt|gt|#0*3[49]|#x0*2[27]);)(?:amp;|#0*38;|#x0*26;)*`;
const QUERY = String.raw`\?(?:[\w\-.~%+/=:*!$@]|${AMPERSAND}|\\+u003[dD]|${ESCAPED_SLASH})*`;
const NAME_AND_QUERY = new RegExp(String.raw`(${KEY})[\w-]*(?:\.\w+)?(${QUERY})?`, 'y');

/** A URL in a text that ends in one of the plugin's files. */
export interface FileUrl {
  key: string;
  /** As spelled, with the query. */
  url: string;
  query: string;
  /** Whether it stands in an attribute, where `&` must be an entity. */
  inTag: boolean;
}

/** Returns the new URL, or nothing to leave it. */
export type Rewrite = (found: FileUrl) => string | undefined;

/** Where the URL around a file name begins; -1 if the name is just mentioned in prose. */
function startOfUrl(text: string, nameIndex: number, floor: number): number {
  const limit = Math.max(floor, nameIndex - LONGEST_FOLDER);
  let wordStart = nameIndex;
  while (wordStart > limit && !ENDS_URL[text.charCodeAt(wordStart - 1)]) wordStart -= 1;
  const offset = text[wordStart] === '/' ? 0 : text.slice(wordStart, nameIndex).search(URL_START);
  return offset >= 0 && startsUrl(text, wordStart + offset) ? wordStart + offset : -1;
}

function rewrite(text: string, change: (found: FileUrl, index: number) => string | undefined) {
  const parts: string[] = [];
  let done = 0;
  for (let at = text.indexOf(KEY_PREFIX); at >= 0; at = text.indexOf(KEY_PREFIX, at + 1)) {
    NAME_AND_QUERY.lastIndex = at;
    const match = at < done ? null : NAME_AND_QUERY.exec(text);
    const start = match ? startOfUrl(text, at, done) : -1;
    if (!match || start < 0) continue;
    const end = at + match[0].length;
    const found = {
      key: match[1],
      url: text.slice(start, end),
      query: match[2] ?? '',
      inTag: false,
    };
    const url = change(found, start);
    if (url === undefined) continue;
    parts.push(text.slice(done, start), url);
    done = end;
  }
  return done === 0 ? text : parts.join('') + text.slice(done);
}

/** For JSON and CSS. It also suits HTML when the change needs no escaping, and is then much faster. */
export const rewriteText: (text: string, change: Rewrite) => string = rewrite;

/** Changes URLs in tags, styles and scripts, and never the article's text. */
export function rewriteHtml(html: string, change: Rewrite): string {
  const regions = eachUrlRegion(html);
  let region = regions.next();
  return rewrite(html, (found, index) => {
    while (!region.done && region.value.end <= index) region = regions.next();
    if (region.done || region.value.start > index) return undefined;
    return change({ ...found, inTag: region.value.kind === 'tag' });
  });
}

export function spell(url: string, inTag: boolean): string {
  return inTag ? safeUrl(url).replaceAll('&', '&amp;') : safeUrl(url);
}

const SIGNATURE = /signature|credential|token|expires|\bsig=/i;

/** Brings URLs of these files back to the form that is stored: no host of ours, no signature. */
export function storedUrls(files: StoredFile[]): Rewrite {
  const urls = new Map(files.map(({ key, url }) => [key, url]));
  return ({ key, query, inTag }) => {
    const url = urls.get(key);
    if (!url) return undefined;
    const keepsQuery = !url.includes('?') && !SIGNATURE.test(query);
    return spell(url, inTag) + (keepsQuery ? query : '');
  };
}

/** Every key in a text, in a URL or not. */
export const keysIn = (text: string): string[] => text.match(new RegExp(KEY, 'g')) ?? [];

/** The keys of the URLs that `rewriteHtml` or `rewriteText` would offer to change. */
export function keysOfUrls(text: string, walk: typeof rewriteText): string[] {
  const keys = new Set<string>();
  walk(text, ({ key }) => void keys.add(key));
  return [...keys];
}
