import type { Plugin } from '../plugin';
import { isPrivate, signedUrl } from './provider';
import type { StoredFile } from './types';
import { rewriteHtml, rewriteText, spell, type Rewrite } from './urls';

/** Turns stored URLs into ones that load from anywhere, now. */
export interface Links {
  html(html: string): string;
  /** JSON or CSS. */
  text(text: string): string;
  /** Takes a map of stored URLs. */
  urls(urls: Record<string, string>): Record<string, string>;
  url(url: string): string;
}

const ROOT_RELATIVE = /^\/(?!\/)/;

function linksWith(publicUrl: string, signed: Map<string, string>): Links {
  const change: Rewrite = ({ key, url, inTag }) => {
    const fresh = signed.get(key);
    if (fresh) return spell(ROOT_RELATIVE.test(fresh) ? publicUrl + fresh : fresh, inTag);
    return ROOT_RELATIVE.test(url) ? publicUrl + url : undefined;
  };
  const text = (source: string): string => rewriteText(source, change);
  const url = (stored: string): string => text(`"${stored}"`).slice(1, -1);
  return {
    html: signed.size > 0 ? (html) => rewriteHtml(html, change) : text,
    text,
    url,
    urls: (urls) => Object.fromEntries(Object.entries(urls).map(([name, u]) => [name, url(u)])),
  };
}

/** For a public provider, which needs no list of files. */
export const publicLinks = (plugin: Plugin): Links =>
  linksWith(plugin.settings.recent().publicUrl, new Map());

/** With a private provider these files are signed, and no others. */
export async function linksFor(plugin: Plugin, files: StoredFile[]): Promise<Links> {
  if (!(await isPrivate(plugin))) return publicLinks(plugin);
  const signed = new Map<string, string>();
  for (const file of files) {
    if (!signed.has(file.key)) signed.set(file.key, await signedUrl(plugin, file));
  }
  return linksWith(plugin.settings.recent().publicUrl, signed);
}
