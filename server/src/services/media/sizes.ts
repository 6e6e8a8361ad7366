import { createReadStream } from 'node:fs';
import type { Row, Strapi } from '../../host';
import { messageOf } from '../../platform/errors';
import type { Plugin } from '../../platform/plugin';
import { withRecordLock } from '../../platform/records';
import { withWorkspace } from '../../sdk/workspace';
import {
  digestOfFormats,
  findInLibrary,
  isReplaced,
  UPLOAD_FILE,
  type LibraryItem,
} from './library';
import { fetchOriginal } from './originals';
import { inspectPicture, upright } from './pictures';
import { deleteFromProvider, sendToProvider, uploadService } from './provider';
import { isBeingDeleted, updateTracked } from './tracked-files';
import type { LibraryFile, LibraryRow } from './types';

type Size = LibraryFile & { getStream(): unknown };

interface ImageService {
  isResizableImage(file: object): Promise<boolean>;
  generateThumbnail(file: object): Promise<Size | null>;
  generateResponsiveFormats(file: object): Promise<({ key: string; file: Size } | undefined)[]>;
}

/** A picture that no later try would read either. */
export class UnreadablePicture extends Error {}

/** Strapi's own service makes them, as the app's upload settings and breakpoints say. */
async function resize(plugin: Plugin, { key, row }: LibraryItem, path: string, folder: string) {
  const images = uploadService(plugin, 'image-manipulation') as unknown as ImageService;
  const { dimensions, hasPosition } = await inspectPicture(plugin, path);
  await updateTracked(plugin.strapi, [key], { hasPosition });
  const sizes = new Map<string, Size>();
  if (!(await images.isResizableImage({ filepath: path }))) return { dimensions, sizes };

  const filepath = await upright(plugin, path, folder);
  const file = {
    ...{ name: row.name, hash: key, ext: row.ext, mime: row.mime, ...dimensions },
    ...{ filepath, tmpWorkingDirectory: folder, getStream: () => createReadStream(filepath) },
  };
  const thumbnail = await images.generateThumbnail(file);
  if (thumbnail) sizes.set('thumbnail', thumbnail);
  for (const size of await images.generateResponsiveFormats(file)) {
    if (size) sizes.set(size.key, size.file);
  }
  return { dimensions, sizes };
}

/** False if the file has been deleted or replaced meanwhile. The row's `updatedAt` stays. */
function record(strapi: Strapi, item: LibraryItem, owner: string, data: Partial<LibraryRow>) {
  return withRecordLock(strapi, 'files', async () => {
    const now = (await findInLibrary(strapi, [item.key])).get(item.key);
    const isOurs = now?.tracked?.sizesOwner === owner && !isBeingDeleted(now.tracked);
    if (!isOurs || isReplaced(now)) return false;
    const columns = { ...data, formats: data.formats && JSON.stringify(data.formats) };
    await strapi.db.queryBuilder(UPLOAD_FILE).update(columns).where({ id: now.row.id }).execute();
    await updateTracked(strapi, [item.key], { sizesDigest: digestOfFormats(data.formats) });
    return true;
  });
}

/** Sizes have fixed names, so those that the row lists by now are somebody's, and stay. */
async function deleteUnlisted(plugin: Plugin, { key }: LibraryItem, sizes: Size[]): Promise<void> {
  const now = (await findInLibrary(plugin.strapi, [key])).get(key);
  const formats = isBeingDeleted(now?.tracked) ? {} : now?.row.formats;
  const listed = Object.values(formats ?? {}).map(({ hash }) => hash);
  for (const size of sizes) {
    if (size.url && !listed.includes(size.hash)) await deleteFromProvider(plugin, size);
  }
}

/** Gives a picture its `formats`, and its row as it is then. The original is only read. */
export function makeSizes(plugin: Plugin, item: LibraryItem, owner: string) {
  return withWorkspace(async (folder): Promise<LibraryRow | null> => {
    const path = await fetchOriginal(plugin, item, folder);
    if (!path) throw new UnreadablePicture('the file is not in storage');
    const { dimensions, sizes } = await resize(plugin, item, path, folder).catch(
      (error: unknown) => {
        // A full disk or a lost database is no fault of the picture's.
        const isPassing =
          (error as Row).code !== undefined || /no space left/i.test(messageOf(error));
        throw isPassing ? error : new UnreadablePicture(messageOf(error));
      },
    );
    let isRecorded = false;
    try {
      for (const size of sizes.values()) await sendToProvider(plugin, size);
      const formats = sizes.size > 0 ? JSON.parse(JSON.stringify(Object.fromEntries(sizes))) : null;
      const data = { ...dimensions, formats };
      isRecorded = await record(plugin.strapi, item, owner, data);
      return isRecorded ? { ...item.row, ...data } : null;
    } finally {
      if (!isRecorded) await deleteUnlisted(plugin, item, [...sizes.values()]);
    }
  });
}
