import { createHash, subtle } from 'node:crypto';
import { writeFile } from 'node:fs';
import { open, type FileHandle } from 'node:fs/promises';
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
export const sha256Of = async (bytes: Buffer): Promise<string> =>
  Buffer.from(await subtle.digest('SHA-256', bytes)).toString('hex');

const measureWhole = async (bytes: Buffer) => ({
  size: bytes.length,
  sha256: await sha256Of(bytes),
});

async function measureChunks(chunks: AsyncIterable<Buffer>, file?: FileHandle) {
  const hash = createHash('sha256');
  let size = 0;
  for await (const chunk of chunks) {
    // Started first, so that it runs while the chunk is hashed.
    const written = file && writeAll(file, [chunk]);
    hash.update(chunk);
    size += chunk.length;
    await written;
  }
  return { size, sha256: hash.digest('hex') };
}

/** A write can stop short with no error, which only the next one then gives. */
export async function writeAll(
  file: FileHandle,
  chunks: Buffer[],
  position?: number,
): Promise<void> {
  const { bytesWritten } = await file.writev(chunks, position);
  if (bytesWritten === chunks.reduce((sum, { length }) => sum + length, 0)) return;
  const rest = Buffer.concat(chunks).subarray(bytesWritten);
  await writeAll(file, [rest], position === undefined ? undefined : position + bytesWritten);
}

type Content = Buffer | AsyncIterable<Buffer>;

export const measure = (content: Content): Promise<Pick<ArchiveFile, 'size' | 'sha256'>> =>
  Buffer.isBuffer(content) ? measureWhole(content) : measureChunks(content);

async function writeAndMeasure(path: string, content: Content) {
  if (Buffer.isBuffer(content)) {
    return (await Promise.all([measureWhole(content), writeBytes(path, content)]))[0];
  }
  const file = await open(path, 'w');
  return measureChunks(content, file).finally(() => file.close());
}

export async function writeContent(path: string, content: Content): Promise<void> {
  if (Buffer.isBuffer(content)) return writeBytes(path, content);
  const file = await open(path, 'w');
  try {
    for await (const chunk of content) await writeAll(file, [chunk]);
  } finally {
    await file.close();
  }
}

/** In `folder` the file is called `id`: its own name never becomes a path. */
export function placeOf(folder: string, id: string, name: string) {
  const extension = storedExtension(extensionOf(name));
  const mime = lookup(extension) || 'application/octet-stream';
  return { name, path: join(folder, `${id}.${extension}`), extension, mime };
}

export async function createFile(
  folder: string,
  id: string,
  name: string,
  content: Content,
): Promise<ArchiveFile> {
  const place = placeOf(folder, id, name);
  return { ...place, ...(await writeAndMeasure(place.path, content)) };
}
