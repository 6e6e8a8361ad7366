import pLimit from 'p-limit';
import type { Plugin } from '../../platform/plugin';
import { isPrivate, signedUrl } from './provider';
import type { StoredFile } from './types';
import { isRootRelative, rewriteHtml, rewriteText, storedUrls, type Rewrite } from './urls';

/** Turns stored URLs into ones that load from anywhere, now. */
export interface Links {
  html(html: string): string;
  /** JSON or CSS. */
  text(text: string): string;
  /** Takes a map of stored URLs. */
  urls(urls: Record<string, string>): Record<string, string>;
  url(url: string): string;
}

/** Some providers sign over the network. */
const signing = pLimit(16);

/** With a private provider these files are signed, and no others. */
export async function linksFor(plugin: Plugin, files: StoredFile[]): Promise<Links> {
  const { publicUrl } = plugin.settings.recent();
  const absolute = (url: string): string => (isRootRelative(url) ? publicUrl + url : url);
  const mustSign = await isPrivate(plugin);
  const distinct = [...new Map(files.map((file) => [file.key, file])).values()];
  const toOwn = storedUrls(
    await Promise.all(
      distinct.map(async (file) => ({
        key: file.key,
        url: absolute(mustSign ? await signing(signedUrl, plugin, file) : file.url),
      })),
    ),
  );

  const change: Rewrite = (found) => toOwn(found) ?? absolute(found.url);
  const text = (source: string): string => rewriteText(source, change);
  const url = (stored: string): string => text(`"${stored}"`).slice(1, -1);
  return {
    html: (html) => rewriteHtml(html, change),
    text,
    url,
    urls: (urls) => Object.fromEntries(Object.entries(urls).map(([name, u]) => [name, url(u)])),
  };
}
