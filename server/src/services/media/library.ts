import { joinTableOf, type Row, type Strapi } from '../../host';
import { inBatches, table, withDocumentId } from '../../platform/database';
import type { LibraryFile, StoredFile } from './types';

export const UPLOAD_FILE = 'plugin::upload.file';
const FOLDER_NAME = 'Verstka';

interface Folder {
  id: number;
  path: string;
}

export type LibraryRow = LibraryFile & { id: number };

const uploads = (strapi: Strapi) => table<LibraryFile & Row>(strapi, UPLOAD_FILE);

export const toKilobytes = (bytes: number): number => Math.round(bytes / 10) / 100;

/** "Replace media" keeps a row's hash, and always gives it `formats`. The plugin never does. */
export const isReplaced = (row: LibraryFile): boolean => !!row.formats;

export function toStoredFile(row: LibraryFile, name = row.name, size?: number): StoredFile {
  const { hash: key, ext, mime, url, provider, provider_metadata: providerMetadata } = row;
  const file = { name, key, ext, mime, size: size ?? Math.round(Number(row.size) * 1000), url };
  return { ...file, provider, ...(!!providerMetadata && { providerMetadata }) };
}

/** Media Library rows by key. */
export async function findInLibrary(
  strapi: Strapi,
  keys: string[],
): Promise<Map<string, LibraryRow>> {
  const found = new Map<string, LibraryRow>();
  for (const batch of inBatches(keys, 1000)) {
    const rows = await uploads(strapi).findMany({ where: { hash: { $in: batch } } });
    for (const row of rows) found.set(row.hash, row);
  }
  return found;
}

async function ensureFolder(strapi: Strapi): Promise<Folder> {
  const existing = await table<Folder>(strapi, 'plugin::upload.folder').findOne({
    where: { name: FOLDER_NAME },
    orderBy: 'id',
  });
  return existing ?? strapi.plugin('upload').service('folder').create({ name: FOLDER_NAME });
}

/** A few statements for any number of files. Call it under the files lock: folder names can repeat. */
export async function addToLibrary(strapi: Strapi, files: LibraryFile[]): Promise<LibraryRow[]> {
  if (files.length === 0) return [];
  const folder = await ensureFolder(strapi);
  const link = joinTableOf(strapi, UPLOAD_FILE, 'folder');
  const added: LibraryRow[] = [];
  for (const batch of inBatches(files)) {
    await uploads(strapi).createMany({
      data: batch.map((file) => withDocumentId({ ...file, folderPath: folder.path })),
    });
    const keys = batch.map(({ hash }) => hash);
    const rows = [...(await findInLibrary(strapi, keys)).values()];
    const links = rows.map(({ id }) => ({
      [link.joinColumn.name]: id,
      [link.inverseJoinColumn.name]: folder.id,
      [link.inverseOrderColumnName]: id,
    }));
    await strapi.db.queryBuilder(link.name).insert(links).execute();
    added.push(...rows);
  }
  return added;
}

/** The event that Strapi's own upload sends, without the private attribute. */
export function announceUploads(strapi: Strapi, rows: LibraryRow[]): void {
  for (const row of rows) {
    strapi.eventHub
      .emit('media.create', { media: { ...row, folderPath: undefined } })
      .catch((error: unknown) => strapi.log.error(error));
  }
}
