import { randomBytes } from 'node:crypto';
import type { Strapi } from '../../host';
import type { ArchiveFile } from '../../sdk';
import { inBatches, table, withDocumentId } from '../../platform/database';
import type { Plugin } from '../../platform/plugin';
import { findInLibrary, isReplaced, toKilobytes, type LibraryRow } from './library';
import type { LibraryFile } from './types';
import { KEY_PREFIX } from './urls';

const TRACKED_FILE = 'plugin::verstka.file';

/** The plugin's account of one file in the provider. It is written before the upload starts. */
export interface TrackedFile {
  key: string;
  ext: string;
  /** Set while the file can be reused for these bytes. */
  content: string | null;
  /** The unfinished save or deletion that answers for the file; null once it is kept. */
  owner: string | null;
  usedAt: Date | string;
}

export const trackedFiles = (strapi: Strapi) => table<TrackedFile>(strapi, TRACKED_FILE);

export const contentOf = (file: ArchiveFile): string => `${file.sha256}.${file.extension}`;

/**
 * By content: the rows that can be reused for these files, and the keys of those that were deleted
 * from the Media Library. Call it under the files lock.
 */
export async function takeReusable({ strapi, host }: Plugin, files: ArchiveFile[], owner: string) {
  const sizes = new Map(files.map((file) => [contentOf(file), toKilobytes(file.size)]));
  const known = await trackedFiles(strapi).findMany({
    where: { content: { $in: [...sizes.keys()] } },
  });
  const library = await findInLibrary(
    strapi,
    known.map(({ key }) => key),
  );
  const reusable = new Map<string, LibraryRow>();
  const vacated = new Map<string, string>();
  const kept: number[] = [];
  for (const { id, key, content, owner: itsOwner } of known) {
    const row = library.get(key);
    const isAsStored =
      row?.provider === host.uploadConfig().provider &&
      !isReplaced(row) &&
      Math.abs(Number(row.size) - (sizes.get(content ?? '') ?? NaN)) < 0.011;
    if (row && isAsStored) {
      reusable.set(String(content), row);
      if (itsOwner !== owner) kept.push(id);
    } else if (row) {
      // Replaced in the Media Library: articles keep it, but it no longer has these bytes.
      await trackedFiles(strapi).updateMany({ where: { id }, data: { content: null } });
    } else {
      // Deleted there. Its key is free again, so the next upload mends older revisions too.
      await trackedFiles(strapi).deleteMany({ where: { id } });
      vacated.set(String(content), key);
    }
  }
  if (kept.length > 0) {
    const data = { owner: null, usedAt: new Date() };
    await trackedFiles(strapi).updateMany({ where: { id: { $in: kept } }, data });
  }
  return { reusable, vacated };
}

/**
 * Reserves a key for each file, under the files lock. The key comes from the hash, unless it is
 * taken: two uploads to one name could cut short a file that is already in use.
 */
export async function reserveKeys(
  strapi: Strapi,
  files: ArchiveFile[],
  vacated: Map<string, string>,
  owner: string,
): Promise<Map<ArchiveFile, string>> {
  if (files.length === 0) return new Map();
  const wanted = files.map(
    (file) => vacated.get(contentOf(file)) ?? KEY_PREFIX + file.sha256.slice(0, 32),
  );
  const rows = await trackedFiles(strapi).findMany({
    where: { key: { $in: wanted } },
    select: ['key'],
  });
  const library = await findInLibrary(strapi, wanted);
  const taken = new Set([...rows.map(({ key }) => key), ...library.keys()]);
  const keys = new Map<ArchiveFile, string>();
  files.forEach((file, index) => {
    const first = wanted[index];
    const key = taken.has(first) ? first.slice(0, -8) + randomBytes(4).toString('hex') : first;
    taken.add(key);
    keys.set(file, key);
  });
  const usedAt = new Date();
  for (const batch of inBatches([...keys])) {
    const data = batch.map(([file, key]) => ({ key, ext: `.${file.extension}`, owner, usedAt }));
    await trackedFiles(strapi).createMany({ data: data.map(withDocumentId) });
  }
  return keys;
}

/** Makes uploaded files reusable by their content, under the files lock. */
export async function markStored(strapi: Strapi, stored: Map<string, LibraryFile>): Promise<void> {
  for (const batch of inBatches([...stored])) {
    const rows = batch.map(([content, { hash: key }]) => ({ key, content }));
    await strapi.db
      .queryBuilder(TRACKED_FILE)
      .insert(rows)
      .onConflict('key')
      .merge(['content'])
      .execute();
  }
}
