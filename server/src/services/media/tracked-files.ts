import type { Strapi } from '../../host';
import { inBatches, table } from '../../platform/database';
import type { ArchiveFile } from '../../sdk';

export const TRACKED_FILE = 'plugin::verstka.file';

/** The plugin's account of one file in the provider. It is written before the upload starts. */
export interface TrackedFile {
  key: string;
  ext: string;
  /** Set while the file can be reused for these bytes. */
  content: string | null;
  /** The unfinished save or deletion that answers for the file; null once it is kept. */
  owner: string | null;
  /** Changes whenever a save takes the file up. */
  usedAt: Date | string;
  /** The `hash` of its Media Library row. The first release has none: there it is the key. */
  hash: string | null;
  /** The URL that stored articles have for it, once that is known. */
  url: string | null;
  /** JSON: what the provider was given, with all that it wrote there. */
  uploaded: string | null;
  /** Null while its other sizes are still to be made. `elsewhere`: it is in another provider than the app's. */
  sizes: 'done' | 'unreadable' | 'elsewhere' | null;
  /** Tells the `formats` that came with these bytes from those of a replacement. */
  sizesDigest: string | null;
  /** Who is making the sizes, when that last began, and how often it has never ended. */
  sizesOwner: string | null;
  sizesAt: Date | string | null;
  sizesTries: number | null;
  /** Whether it is a photo that says where it was taken. Null until it has been looked at. */
  hasPosition: boolean | null;
}

export const trackedFiles = (strapi: Strapi) => table<TrackedFile>(strapi, TRACKED_FILE);

export const contentOf = (file: Pick<ArchiveFile, 'sha256' | 'extension'>): string =>
  `${file.sha256}.${file.extension}`;

export const isBeingDeleted = (file?: Pick<TrackedFile, 'owner' | 'content'> | null): boolean =>
  !!file?.owner && !file.content;

export async function findTracked(strapi: Strapi, by: 'key' | 'hash', values: string[]) {
  const found: TrackedFile[] = [];
  for (const batch of inBatches(values, 1000)) {
    found.push(...(await trackedFiles(strapi).findMany({ where: { [by]: { $in: batch } } })));
  }
  return found;
}

export async function updateTracked(strapi: Strapi, keys: string[], data: Partial<TrackedFile>) {
  for (const batch of inBatches(keys, 1000)) {
    await trackedFiles(strapi).updateMany({ where: { key: { $in: batch } }, data });
  }
}

/** Tells a clean-up that is under way that these files are wanted. Call it under the files lock. */
export const takeUp = (strapi: Strapi, keys: string[]): Promise<void> =>
  updateTracked(strapi, keys, { owner: null, usedAt: new Date() });
