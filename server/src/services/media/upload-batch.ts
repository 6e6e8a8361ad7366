import { setTimeout as sleep } from 'node:timers/promises';
import { because } from '../../../../contracts/reasons';
import { log } from '../../platform/log';
import type { Plugin } from '../../platform/plugin';
import { withRecordLock } from '../../platform/records';
import { VerstkaError, type ArchiveFile, type FileUrls } from '../../sdk';
import { discardFiles } from './discard';
import { addToLibrary, announceUploads, toStoredFile } from './library';
import { newOwner, releaseOwner } from '../../platform/owners';
import { checkFileSize, isLostLocally, putFiles } from './provider';
import { contentOf, markStored, reserveKeys, takeReusable, trackedFiles } from './tracked-files';
import type { LibraryFile, StoredFile } from './types';

/** How long the answer waits for a clean-up, which then goes on without it. */
const CLEAN_UP_WAIT_MS = 5000;

/** Another instance's upkeep can take a save for dead. Its answer must then not be a success. */
function assertAllThere(found: number, keys: string[]): void {
  if (found === keys.length) return;
  throw new VerstkaError(because('files_removed'));
}

/** The files of one save. New ones stay provisional until `keep`. Always end with `dispose`. */
export class UploadBatch {
  readonly files: StoredFile[] = [];
  readonly counts = { filesStored: 0, filesReused: 0 };
  private readonly owner = newOwner();
  private readonly addedKeys: string[] = [];
  private hasReserved = false;

  constructor(private readonly plugin: Plugin) {}

  /** The storage adapter's `saveFiles`. Its URLs are in the stored form. */
  readonly saveFiles = async (files: ArchiveFile[]): Promise<FileUrls> => {
    const { plugin, owner } = this;
    const distinct = [...new Map(files.map((file) => [contentOf(file), file])).values()];
    for (const file of distinct) await checkFileSize(plugin, file);

    const { reused, keys } = await withRecordLock(plugin.strapi, 'files', async () => {
      const { reusable, vacated } = await takeReusable(plugin, distinct, owner);
      const fresh = distinct.filter((file) => !reusable.has(contentOf(file)));
      this.hasReserved ||= fresh.length > 0;
      return { reused: reusable, keys: await reserveKeys(plugin.strapi, fresh, vacated, owner) };
    });
    await this.mendLost(distinct, reused);
    const { rows, added } = await this.uploadNew(keys);

    this.counts.filesStored += added;
    this.counts.filesReused += files.length - added;
    const stored = files.map((file) => {
      const row = rows.get(contentOf(file)) ?? reused.get(contentOf(file));
      return toStoredFile(row as LibraryFile, file.name, file.size);
    });
    this.files.push(...stored);
    return new Map(stored.map(({ name, url }) => [name, url]));
  };

  /** Call it last in the transaction that records the save. */
  async keep(): Promise<void> {
    if (this.addedKeys.length === 0) return;
    const { strapi } = this.plugin;
    const where = { key: { $in: this.addedKeys }, content: { $notNull: true } };
    const { count } = await withRecordLock(strapi, 'files', () =>
      trackedFiles(strapi).updateMany({ where, data: { owner: null } }),
    );
    assertAllThere(count, this.addedKeys);
  }

  /** Deletes what was uploaded and not kept. What cannot be deleted now is left to the upkeep. */
  async dispose(): Promise<void> {
    if (!this.hasReserved) return releaseOwner(this.owner);
    await Promise.race([this.discardUnkept(), sleep(CLEAN_UP_WAIT_MS, null, { ref: false })]);
  }

  private async discardUnkept(): Promise<void> {
    const { plugin, owner } = this;
    try {
      const isClean = (await trackedFiles(plugin.strapi).count({ where: { owner } })) === 0;
      if (!isClean) await discardFiles(plugin, { owner });
    } catch (error) {
      log(plugin, 'warn', 'Files of an unfinished save will be removed later', error);
    } finally {
      releaseOwner(owner);
    }
  }

  private async mendLost(files: ArchiveFile[], reused: Map<string, LibraryFile>): Promise<void> {
    const lost = new Map<ArchiveFile, string>();
    await Promise.all(
      files.map(async (file) => {
        const row = reused.get(contentOf(file));
        if (row && (await isLostLocally(this.plugin, row, file.size))) lost.set(file, row.hash);
      }),
    );
    await putFiles(this.plugin, lost);
  }

  private async uploadNew(keys: Map<ArchiveFile, string>) {
    const { plugin, owner } = this;
    const { strapi } = plugin;
    if (keys.size === 0) return { rows: new Map<string, LibraryFile>(), added: 0 };
    const uploaded = await putFiles(plugin, keys);

    const { rows, added } = await withRecordLock(strapi, 'files', async () => {
      const reserved = [...keys.values()];
      const where = { key: { $in: reserved }, owner };
      assertAllThere(await trackedFiles(strapi).count({ where }), reserved);
      // Another save may have stored the same bytes meanwhile. Ours are then disposed of.
      const { reusable } = await takeReusable(plugin, [...keys.keys()], owner);
      const ours = new Map([...uploaded].map(([file, row]) => [contentOf(file), row] as const));
      for (const content of reusable.keys()) ours.delete(content);
      await markStored(strapi, ours);
      return {
        rows: new Map<string, LibraryFile>([...reusable, ...ours]),
        added: await addToLibrary(strapi, [...ours.values()]),
      };
    });
    this.addedKeys.push(...added.map(({ hash }) => hash));
    announceUploads(strapi, added);
    return { rows, added: added.length };
  }
}
