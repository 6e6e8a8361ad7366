import { createHash, subtle } from 'node:crypto';
import { writeFile } from 'node:fs';
import { open } from 'node:fs/promises';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { lookup } from 'mime-types';
import type { ArchiveFile } from './types';

/** The version in `fs/promises` splits its input into many small writes. */
const writeBytes = promisify(writeFile);

/** Lower case, without the dot; empty when the name has none. */
export function extensionOf(name: string): string {
  const dot = name.lastIndexOf('.');
  return dot < 0 ? '' : name.slice(dot + 1).toLowerCase();
}

/** Windows and some browsers save a JPEG so, and web servers do not know these. */
const JPEG_ALIASES = ['jfif', 'jfi', 'jif', 'jpe', 'pjpeg', 'pjp'];

/** The extension under which a file is stored and served. */
export const storedExtension = (extension: string): string =>
  JPEG_ALIASES.includes(extension) ? 'jpg' : extension;

export function hasTypeAmong(name: string, extensions: readonly string[]): boolean {
  const extension = extensionOf(name);
  const names = JPEG_ALIASES.includes(extension) ? [extension, 'jpg', 'jpeg'] : [extension];
  return names.some((each) => extensions.includes(each));
}

/** macOS decomposes accented letters in file names, and browsers compose them. */
export function nameKey(name: string): string {
  return name.normalize('NFC');
}

/** Hashes in the thread pool, which leaves the main thread to other files and requests. */
async function writeWhole(path: string, bytes: Buffer) {
  const [digest] = await Promise.all([subtle.digest('SHA-256', bytes), writeBytes(path, bytes)]);
  return { size: bytes.length, sha256: Buffer.from(digest).toString('hex') };
}

async function writeChunks(path: string, chunks: AsyncIterable<Buffer>) {
  const hash = createHash('sha256');
  let size = 0;
  const file = await open(path, 'w');
  try {
    for await (const chunk of chunks) {
      // Started first, so that it runs while the chunk is hashed.
      const written = file.writev([chunk]);
      hash.update(chunk);
      size += chunk.length;
      const { bytesWritten } = await written;
      if (bytesWritten < chunk.length) await file.writeFile(chunk.subarray(bytesWritten));
    }
  } finally {
    await file.close();
  }
  return { size, sha256: hash.digest('hex') };
}

/** Writes `content` into `folder` as `id`: the file's own name never becomes a path. */
export async function createFile(
  folder: string,
  id: string,
  name: string,
  content: Buffer | AsyncIterable<Buffer>,
): Promise<ArchiveFile> {
  const extension = storedExtension(extensionOf(name));
  const path = join(folder, `${id}.${extension}`);
  const written = Buffer.isBuffer(content) ? writeWhole(path, content) : writeChunks(path, content);
  const mime = lookup(extension) || 'application/octet-stream';
  return { name, path, ...(await written), extension, mime };
}
