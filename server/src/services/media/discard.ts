import pLimit from 'p-limit';
import type { Row } from '../../host';
import type { Plugin } from '../../platform/plugin';
import { withRecordLock } from '../../platform/records';
import { trackedFiles, type TrackedFile } from './tracked-files';
import { findInLibrary, type LibraryRow } from './library';
import { newOwner, releaseOwner } from '../../platform/owners';
import { deleteFile } from './provider';

const DELETIONS_AT_ONCE = 4;

/** Once the files have passed to `owner`, no save takes them up and nobody else deletes them. */
function claim({ strapi }: Plugin, where: Row, owner: string): Promise<TrackedFile[]> {
  return withRecordLock(strapi, 'files', async () => {
    await trackedFiles(strapi).updateMany({
      where,
      data: { content: null, owner, usedAt: new Date() },
    });
    return trackedFiles(strapi).findMany({ where: { owner } });
  });
}

/**
 * Deletes the files that match from the provider and the Media Library, and gives their rows there.
 * One that cannot be deleted does not stop the others, and the upkeep tries it again.
 */
export async function discardFiles(plugin: Plugin, where: Row): Promise<LibraryRow[]> {
  const owner = newOwner();
  try {
    const doomed = await claim(plugin, where, owner);
    const keys = doomed.map(({ key }) => key);
    const library = await findInLibrary(plugin.strapi, keys);
    const discard = async ({ key, ext }: TrackedFile): Promise<void> => {
      await deleteFile(plugin, library.get(key) ?? { hash: key, ext });
      await trackedFiles(plugin.strapi).deleteMany({ where: { key, owner } });
    };
    const inTurn = pLimit(DELETIONS_AT_ONCE);
    const results = await Promise.allSettled(doomed.map((row) => inTurn(discard, row)));
    for (const result of results) if (result.status === 'rejected') throw result.reason;
    return [...library.values()];
  } finally {
    releaseOwner(owner);
  }
}
