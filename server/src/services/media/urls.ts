import { eachUrlRegion, startsUrl, type UrlRegion } from '../../sdk/markup';
import { safeUrl } from '../../sdk/store';
import type { StoredFile } from './types';

/** A file's name in the provider. Nothing else looks like it, so URLs are found without a query. */
export const KEY_PREFIX = 'verstka_';
const KEY = `${KEY_PREFIX}[0-9a-f]{32}`;

/** JSON may spell a slash as `\/` or `\u002F`, and HTML as an entity. */
const SLASH_ENTITY = '&#(?:47|x2[fF]);';
const SLASH = String.raw`(?:/|\\+(?:/|u002[fF])|${SLASH_ENTITY})`;
const URL_START = new RegExp(`https?:|${SLASH}`, 'i');
const ROOT_RELATIVE = new RegExp(`^${SLASH}(?!${SLASH})`);
const ENDS_WITH_SLASH_ENTITY = new RegExp(`${SLASH_ENTITY}$`);
const ENDS_URL = new Uint8Array(128);
for (const char of ' \t\r\n\f"\'`()<>=,;') ENDS_URL[char.charCodeAt(0)] = 1;
const LONGEST_FOLDER = 1000;

const EQUALS = String.raw`\\+u003[dD]|&#(?:61|x3[dD]);`;
/** Not the start of an entity that closes the URL, such as `&quot;`. */
const AMPERSAND = String.raw`(?:&|\\+u0026)(?!(?:amp;)*(?:quot|apos|lt|gt|#0*3[49]|#x0*2[27]);)(?:amp;|#0*38;|#x0*26;)*`;
const QUERY = String.raw`\?(?:[\w\-.~%+=:*!$@]|${SLASH}|${EQUALS}|${AMPERSAND})*`;
/** A provider may go on after the key: with an extension, or with more of a path. */
const NAME_AND_QUERY = new RegExp(
  String.raw`(${KEY})[\w-]*(?:(?:\.|${SLASH})[\w-]+)*(${QUERY})?`,
  'g',
);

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

export const isRootRelative = (url: string): boolean => ROOT_RELATIVE.test(url);

function startOfWord(text: string, from: number, limit: number): number {
  let start = from;
  while (start > limit && !ENDS_URL[text.charCodeAt(start - 1)]) start -= 1;
  const entity =
    text[start - 1] === ';' &&
    ENDS_WITH_SLASH_ENTITY.exec(text.slice(Math.max(limit, start - '&#x2F;'.length), start));
  return entity ? startOfWord(text, start - entity[0].length, limit) : start;
}

/** Where the URL around a file name begins; -1 if the name is just mentioned in prose. */
function startOfUrl(text: string, nameIndex: number, floor: number): number {
  const wordStart = startOfWord(text, nameIndex, Math.max(floor, nameIndex - LONGEST_FOLDER));
  const offset = text[wordStart] === '/' ? 0 : text.slice(wordStart, nameIndex).search(URL_START);
  return offset >= 0 && startsUrl(text, wordStart + offset) ? wordStart + offset : -1;
}

function rewrite(text: string, change: (found: FileUrl, index: number) => string | undefined) {
  let result = '';
  let done = 0;
  for (let end = 0; ;) {
    NAME_AND_QUERY.lastIndex = end;
    const match = NAME_AND_QUERY.exec(text);
    if (!match) return result + text.slice(done);
    end = NAME_AND_QUERY.lastIndex;
    const start = startOfUrl(text, match.index, done);
    if (start < 0) continue;
    const [key, query] = [match[1], match[2] ?? ''];
    const url = change({ key, query, url: text.slice(start, end), inTag: false }, start);
    if (url === undefined) continue;
    result += text.slice(done, start) + url;
    done = end;
  }
}

/** For JSON and CSS. */
export const rewriteText: (text: string, change: Rewrite) => string = rewrite;

/** Takes indexes in rising order, and reads no further than the last one. */
function regionFinder(html: string): (index: number) => UrlRegion | undefined {
  const regions = eachUrlRegion(html);
  let region = regions.next();
  return (index) => {
    while (!region.done && region.value.end <= index) region = regions.next();
    return region.done || region.value.start > index ? undefined : region.value;
  };
}

/** Changes URLs in tags, styles and scripts, and never the article's text. */
export function rewriteHtml(html: string, change: Rewrite): string {
  const regionAt = regionFinder(html);
  return rewrite(html, (found, index) => {
    const region = regionAt(index);
    return region && change({ ...found, inTag: region.kind === 'tag' });
  });
}

/** A tag, or a style or script with its content, as far as the next angle bracket. */
const PLAIN_MARKUP = /<(?:(?:style|script)[\s>][^<]*|[a-z][^<>]*)/iy;

/**
 * Puts `base` before root-relative URLs, and never into the article's text. Every read of an article
 * runs this, so the HTML is parsed only when a look back from a URL leaves its place in doubt.
 */
export function prefixHtml(html: string, base: string): string {
  let markupEnd = 0;
  let regionAt: ReturnType<typeof regionFinder> | undefined;
  return rewrite(html, ({ url }, index) => {
    if (!isRootRelative(url)) return undefined;
    if (!regionAt && index >= markupEnd) {
      PLAIN_MARKUP.lastIndex = html.lastIndexOf('<', index);
      markupEnd = PLAIN_MARKUP.test(html) ? PLAIN_MARKUP.lastIndex : 0;
      if (index >= markupEnd) regionAt = regionFinder(html);
    }
    return !regionAt || regionAt(index) ? base + url : undefined;
  });
}

const SIGNATURE = /sig|credential|token|expires|auth|hmac/i;

/** Points each file's URLs, however they are spelled, at its `url`. An old signature is dropped. */
export function storedUrls(files: Pick<StoredFile, 'key' | 'url'>[]): Rewrite {
  const urls = new Map(files.map(({ key, url }) => [key, safeUrl(url)]));
  return ({ key, query, inTag }) => {
    const url = urls.get(key);
    if (!url) return undefined;
    const keepsQuery = !url.includes('?') && !SIGNATURE.test(query);
    return (inTag ? url.replaceAll('&', '&amp;') : url) + (keepsQuery ? query : '');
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
