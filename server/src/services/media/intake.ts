import { randomBytes } from 'node:crypto';
import type { ArchiveFile, FileUrls } from '../../sdk';
import { PROCESS_TAG } from '../../sdk/workspace';
import { log } from '../log';
import type { Plugin } from '../plugin';
import { withRecordLock } from '../records';
import { contentOf, discardFiles, ledger, markStored, reserveKeys, takeReusable } from './ledger';
import { addToLibrary, announceUploads, toStoredFile } from './library';
import { checkFileSize, isLostLocally, putFile } from './provider';
import type { LibraryFile, StoredFile } from './types';

/** Names the process too, so that what a dead one left behind can be told. */
export const newOwner = (): string => `${PROCESS_TAG}:${randomBytes(6).toString('hex')}`;

/** The files of one save. New ones stay provisional until `keep`. */
export class Intake {
  readonly files: StoredFile[] = [];
  readonly counts = { filesStored: 0, filesReused: 0 };
  private readonly owner = newOwner();
  private hasUploaded = false;

  constructor(private readonly plugin: Plugin) {}

  /** The storage adapter's `saveFiles`. Its URLs are in the stored form. */
  readonly saveFiles = async (files: ArchiveFile[]): Promise<FileUrls> => {
    const { plugin, owner } = this;
    const distinct = [...new Map(files.map((file) => [contentOf(file), file])).values()];
    for (const file of distinct) await checkFileSize(plugin, file);

    const { reused, keys } = await withRecordLock(plugin.strapi, 'files', async () => {
      const reusable = await takeReusable(plugin, distinct, owner);
      const fresh = distinct.filter((file) => !reusable.has(contentOf(file)));
      return { reused: reusable, keys: await reserveKeys(plugin.strapi, fresh, owner) };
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
    if (!this.hasUploaded) return;
    const { strapi } = this.plugin;
    await withRecordLock(strapi, 'files', () =>
      ledger(strapi).updateMany({
        where: { owner: this.owner, content: { $notNull: true } },
        data: { owner: null },
      }),
    );
  }

  /** Deletes what was uploaded and not kept. What cannot be deleted now is left to the upkeep. */
  async dispose(): Promise<void> {
    if (!this.hasUploaded) return;
    const { plugin, owner } = this;
    try {
      const isClean = (await ledger(plugin.strapi).count({ where: { owner } })) === 0;
      if (!isClean) await discardFiles(plugin, { owner }, owner);
    } catch (error) {
      log(plugin, 'warn', 'Files of an unfinished save will be removed later', error);
    }
  }

  private async mendLost(files: ArchiveFile[], reused: Map<string, LibraryFile>): Promise<void> {
    await Promise.all(
      files.map(async (file) => {
        const row = reused.get(contentOf(file));
        if (row && (await isLostLocally(this.plugin, row))) {
          await putFile(this.plugin, file, row.hash);
        }
      }),
    );
  }

  private async uploadNew(keys: Map<ArchiveFile, string>) {
    const { plugin, owner } = this;
    if (keys.size === 0) return { rows: new Map<string, LibraryFile>(), added: 0 };
    this.hasUploaded = true;
    const uploaded = await this.uploadAll(keys);

    const { rows, added } = await withRecordLock(plugin.strapi, 'files', async () => {
      // Another save may have stored the same bytes meanwhile. Ours are then disposed of.
      const winners: Map<string, LibraryFile> = await takeReusable(plugin, [...keys.keys()], owner);
      const ours = [...uploaded].filter(([file]) => !winners.has(contentOf(file)));
      await markStored(
        plugin.strapi,
        ours.map(([file, { hash }]) => [file, hash]),
      );
      for (const [file, row] of ours) winners.set(contentOf(file), row);
      const newRows = ours.map(([, row]) => row);
      return { rows: winners, added: await addToLibrary(plugin.strapi, newRows) };
    });
    announceUploads(plugin.strapi, added);
    return { rows, added: added.length };
  }

  /** After a failure no more uploads start, and those under way end before anything is deleted. */
  private async uploadAll(keys: Map<ArchiveFile, string>): Promise<Map<ArchiveFile, LibraryFile>> {
    const failure = new AbortController();
    const uploads = [...keys].map(([file, key]) =>
      putFile(this.plugin, file, key, failure.signal).then(
        (row) => [[file, row] as const],
        (error: unknown) => {
          failure.abort(error);
          return [];
        },
      ),
    );
    const uploaded = (await Promise.all(uploads)).flat();
    failure.signal.throwIfAborted();
    return new Map(uploaded);
  }
}
