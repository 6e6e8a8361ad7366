import { filesOfRevisions } from '../history/revisions';
import { hasMarker, parseValue } from '../fields/marker';
import { linksFor, type Links } from '../media/links';
import { isPrivate } from '../media/provider';
import { prefixHtml } from '../media/urls';
import type { Plugin } from '../../platform/plugin';

/** Copies only the objects on the way to a change: the data may be someone else's, or cached. */
function mapMarked(node: unknown, change: (value: string) => unknown): unknown {
  if (typeof node !== 'object' || node === null) return hasMarker(node) ? change(node) : node;
  const isPlain = [Object.prototype, Array.prototype, null].includes(Object.getPrototypeOf(node));
  if (!isPlain) return node;
  const source = node as Record<string, unknown>;
  let copy: typeof source | undefined;
  for (const key of Object.keys(source)) {
    const changed = mapMarked(source[key], change);
    if (Object.is(changed, source[key])) continue;
    copy ??= (Array.isArray(node) ? [...node] : { ...source }) as typeof source;
    copy[key] = changed;
  }
  return copy ?? node;
}

/** One query for all the articles in the data. */
async function signedLinks(plugin: Plugin, data: unknown): Promise<Map<string, Links>> {
  const revisions: (string | null)[] = [];
  mapMarked(data, (value) => {
    revisions.push(parseValue(value).revision);
    return value;
  });
  const links = new Map<string, Links>();
  for (const [revision, files] of await filesOfRevisions(plugin, revisions)) {
    links.set(revision, await linksFor(plugin, files));
  }
  return links;
}

/** Gives every article in the data, at any depth, URLs that load on another origin. */
export async function deliver<Data>(plugin: Plugin, data: Data): Promise<Data> {
  const signed = (await isPrivate(plugin)) ? await signedLinks(plugin, data) : null;
  const { publicUrl } = plugin.settings.recent();
  return mapMarked(data, (value) => {
    const stored = parseValue(value);
    // A block's slot without an article is the plugin's own business.
    if (!stored.revision) return stored.body || null;
    return signed?.get(stored.revision)?.html(value) ?? prefixHtml(value, publicUrl);
  }) as Data;
}
