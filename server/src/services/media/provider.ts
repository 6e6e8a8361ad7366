import { createReadStream } from 'node:fs';
import { access } from 'node:fs/promises';
import { join } from 'node:path';
import pLimit from 'p-limit';
import { VerstkaError, type ArchiveFile } from '../../sdk';
import { causeOf } from '../errors';
import { withoutSecrets } from '../log';
import type { Plugin } from '../plugin';
import { toKilobytes } from './library';
import type { LibraryFile, StoredFile } from './types';

interface Provider {
  isPrivate(): Promise<boolean> | boolean;
  delete(file: Partial<LibraryFile>): Promise<unknown>;
}

const READ_SIZE = 1024 * 1024;
const LONGEST_NAME = 200;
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
    getStream: () => createReadStream(file.path, { highWaterMark: READ_SIZE }),
  };
}

function failure(plugin: Plugin, file: ArchiveFile, cause: unknown): VerstkaError {
  const reason = withoutSecrets(plugin, causeOf(cause));
  const message = `The upload provider did not store ${JSON.stringify(file.name)}: ${reason}`;
  return new VerstkaError(message, { cause });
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

/** Goes straight to the provider: Strapi's upload service would re-encode pictures. */
export function putFile(
  plugin: Plugin,
  file: ArchiveFile,
  key: string,
  signal?: AbortSignal,
): Promise<LibraryFile> {
  const queue = file.size > LARGE_FILE ? largeUploads : smallUploads;
  return queue(async () => {
    signal?.throwIfAborted();
    // The provider writes its results into this object.
    const sent = describe(plugin, file, key);
    try {
      const [{ width, height }] = await Promise.all([
        dimensionsOf(plugin, file),
        upload(plugin).service('provider').upload(sent),
      ]);
      const { name, ext, mime, size, provider, url, previewUrl, provider_metadata } =
        sent as typeof sent & LibraryFile;
      if (!url) throw new Error('it gave no URL');
      const results = { url, previewUrl, provider_metadata, width, height };
      return { name, hash: key, ext, mime, size, provider, ...results };
    } catch (error) {
      throw failure(plugin, file, error);
    }
  });
}

export async function deleteFromProvider(plugin: Plugin, file: Partial<LibraryFile>) {
  await providerOf(plugin).delete(file);
}

/** On a host whose disk is wiped at each deploy, local files vanish and their rows stay. */
export async function isLostLocally({ strapi }: Plugin, row: LibraryFile): Promise<boolean> {
  if (row.provider !== 'local') return false;
  return access(join(strapi.dirs.static.public, 'uploads', row.hash + row.ext)).then(
    () => false,
    () => true,
  );
}

export async function signedUrl(plugin: Plugin, file: StoredFile): Promise<string> {
  const { key: hash, providerMetadata: provider_metadata, size, ...rest } = file;
  const row: LibraryFile = { ...rest, hash, provider_metadata, size: toKilobytes(size) };
  const signed: LibraryFile = await upload(plugin).service('file').signFileUrls(row);
  return signed.url;
}
