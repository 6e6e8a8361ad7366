import { createReadStream } from 'node:fs';
import { stat } from 'node:fs/promises';
import { join } from 'node:path';
import type { Readable } from 'node:stream';
import pLimit from 'p-limit';
import { because } from '../../../../contracts/reasons';
import { reasonFor } from '../../platform/log';
import type { Plugin } from '../../platform/plugin';
import { VerstkaError, type ArchiveFile } from '../../sdk';
import { toKilobytes, type LibraryRow } from './library';
import type { LibraryFile, StoredFile } from './types';

interface Provider {
  isPrivate(): Promise<boolean> | boolean;
  delete(file: Partial<LibraryFile>): Promise<unknown>;
}

const READ_SIZE = 1024 * 1024;
const LONGEST_NAME = 200;
const LONGEST_TIMER_MS = 2 ** 31 - 1;
/** Providers hold a large file's parts in memory, so few of those go at once. */
const LARGE_FILE = 4 * 1024 * 1024;
const smallUploads = pLimit(20);
const largeUploads = pLimit(2);

const upload = ({ strapi }: Plugin) => strapi.plugin('upload');
const providerOf = (plugin: Plugin): Provider =>
  (upload(plugin) as unknown as { provider: Provider }).provider;

export const isPrivate = async (plugin: Plugin): Promise<boolean> => providerOf(plugin).isPrivate();

function describe(plugin: Plugin, file: ArchiveFile, key: string) {
  const name = [...file.name.replace(/\p{Cc}/gu, ' ')].slice(-LONGEST_NAME).join('');
  return {
    name,
    originalFilename: name,
    hash: key,
    ext: `.${file.extension}`,
    mime: file.mime,
    size: toKilobytes(file.size),
    sizeInBytes: file.size,
    provider: plugin.host.uploadConfig().provider,
    filepath: file.path,
    // With `end`, no buffer is larger than the file, and none is allocated just to find its end.
    getStream: () =>
      createReadStream(file.path, { highWaterMark: READ_SIZE, end: Math.max(file.size - 1, 0) }),
  };
}

type Description = ReturnType<typeof describe>;

function failure(plugin: Plugin, file: ArchiveFile, cause: unknown): VerstkaError {
  const why = because('provider_failed', { name: [file.name], cause: reasonFor(plugin, cause) });
  return new VerstkaError(why, { cause });
}

/** Strapi's own size limit, which only its upload service would otherwise apply. */
export async function checkFileSize(plugin: Plugin, file: ArchiveFile): Promise<void> {
  try {
    await upload(plugin)
      .service('provider')
      .checkFileSize(describe(plugin, file, ''));
  } catch (error) {
    throw failure(plugin, file, error);
  }
}

async function dimensionsOf(plugin: Plugin, file: ArchiveFile) {
  if (!file.mime.startsWith('image/')) return {};
  const images = upload(plugin).service('image-manipulation');
  // A picture that sharp cannot read may still be one that browsers can.
  return images.getDimensions(describe(plugin, file, '')).catch(() => ({}));
}

/** Most providers wait for ever, and four saves that hang would stop all others. */
async function inTime<Result>(plugin: Plugin, work: Promise<Result>): Promise<Result> {
  const { downloadTimeout: seconds } = plugin.settings.recent();
  let timer: NodeJS.Timeout | undefined;
  const late = new Promise<never>((_, reject) => {
    const giveUp = () => reject(new VerstkaError(because('provider_timeout', { seconds })));
    timer = setTimeout(giveUp, Math.min(seconds * 1000, LONGEST_TIMER_MS));
  });
  return Promise.race([work, late]).finally(() => clearTimeout(timer));
}

/** Goes straight to the provider: Strapi's upload service would re-encode pictures. */
async function putFile(plugin: Plugin, file: ArchiveFile, key: string): Promise<LibraryFile> {
  // The provider writes its results into this object.
  const sent = describe(plugin, file, key) as Description & LibraryFile & { stream?: Readable };
  try {
    const uploading = inTime(plugin, upload(plugin).service('provider').upload(sent));
    const [{ width, height }] = await Promise.all([dimensionsOf(plugin, file), uploading]);
    const { name, ext, mime, size, provider, url, previewUrl, provider_metadata } = sent;
    if (!url) throw new VerstkaError(because('provider_no_url'));
    const results = { url, previewUrl, provider_metadata, width, height };
    return { name, hash: key, ext, mime, size, provider, ...results };
  } catch (error) {
    // An open stream would hold the temporary file's disk space, or finish a late upload.
    sent.stream?.on('error', () => {}).destroy();
    throw failure(plugin, file, error);
  }
}

/** After a failure no more uploads start, and those under way end before it is reported. */
export async function putFiles(plugin: Plugin, keys: Map<ArchiveFile, string>) {
  const uploaded = new Map<ArchiveFile, LibraryFile>();
  const failures: unknown[] = [];
  const put = async (file: ArchiveFile, key: string): Promise<void> => {
    if (failures.length > 0) return;
    await putFile(plugin, file, key).then(
      (row) => uploaded.set(file, row),
      (error: unknown) => failures.push(error),
    );
  };
  const queueOf = ({ size }: ArchiveFile) => (size > LARGE_FILE ? largeUploads : smallUploads);
  await Promise.all([...keys].map(([file, key]) => queueOf(file)(put, file, key)));
  if (failures.length > 0) throw failures[0];
  return uploaded;
}

/** Takes a Media Library row, which goes too, or just the name of a file that never got one. */
export async function deleteFile(plugin: Plugin, file: LibraryRow | Partial<LibraryFile>) {
  const library = upload(plugin).service('upload');
  await inTime(plugin, 'id' in file ? library.remove(file) : providerOf(plugin).delete(file));
}

/** A deploy can wipe the disk and a crash can cut a file short, while its row stays. */
export async function isLostLocally({ strapi }: Plugin, row: LibraryFile, size: number) {
  if (row.provider !== 'local') return false;
  const path = join(strapi.dirs.static.public, 'uploads', row.hash + row.ext);
  return (await stat(path).catch(() => null))?.size !== size;
}

export async function signedUrl(plugin: Plugin, file: StoredFile): Promise<string> {
  const { key: hash, providerMetadata: provider_metadata, size, ...rest } = file;
  const row: LibraryFile = { ...rest, hash, provider_metadata, size: toKilobytes(size) };
  const signed: LibraryFile = await upload(plugin).service('file').signFileUrls(row);
  return signed.url;
}
