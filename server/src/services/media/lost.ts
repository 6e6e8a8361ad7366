import type { Plugin } from '../../platform/plugin';
import type { ArchiveFile } from '../../sdk';
import { findInLibrary, type LibraryItem } from './library';
import { isLostLocally } from './provider';
import { contentOf, updateTracked } from './tracked-files';
import type { StoredFile } from './types';
import { newUpload, putFiles, type Upload } from './uploads';

/** Writes files again that a save has brought, and that local storage has lost. */
export async function mendLost(
  plugin: Plugin,
  files: ArchiveFile[],
  reused: Map<string, LibraryItem>,
): Promise<void> {
  const uploads: Upload[] = [];
  await Promise.all(
    files.map(async (file) => {
      const item = reused.get(contentOf(file));
      if (item && (await isLostLocally(plugin, item.row, file.size))) {
        uploads.push(newUpload(plugin, file, item.key));
      }
    }),
  );
  await putFiles(plugin, uploads);
  // Whatever took a file has likely taken its other sizes too.
  const keys = uploads.map(({ key }) => key);
  await updateTracked(plugin.strapi, keys, { sizes: null, sizesAt: null });
}

/** The names of those files that are no longer in the Media Library, or on the local disk. */
export async function namesOfLost(plugin: Plugin, files: StoredFile[]): Promise<string[]> {
  const library = await findInLibrary(
    plugin.strapi,
    files.map(({ key }) => key),
  );
  const lost = await Promise.all(
    files.map(async ({ key, name }) => {
      const item = library.get(key);
      return !item || (await isLostLocally(plugin, item.row)) ? [name] : [];
    }),
  );
  return [...new Set(lost.flat())];
}
