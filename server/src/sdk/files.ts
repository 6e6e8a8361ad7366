import { createHash } from 'node:crypto';
import { writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { lookup } from 'mime-types';
import type { ArchiveFile } from './types';

/** Lower case, without the dot; empty when the name has none. */
export function extensionOf(name: string): string {
  const dot = name.lastIndexOf('.');
  return dot < 0 ? '' : name.slice(dot + 1).toLowerCase();
}

/** macOS decomposes accented letters in file names, and browsers compose them. */
export function nameKey(name: string): string {
  return name.normalize('NFC');
}

/** Writes `content` into `folder` as `id`: the file's own name never becomes a path. */
export async function createFile(
  folder: string,
  id: string,
  name: string,
  content: AsyncIterable<Buffer> | Iterable<Buffer>,
): Promise<ArchiveFile> {
  const extension = extensionOf(name);
  const path = join(folder, `${id}.${extension}`);
  const hash = createHash('sha256');
  let size = 0;
  async function* measured() {
    for await (const chunk of content) {
      hash.update(chunk);
      size += chunk.length;
      yield chunk;
    }
  }
  await writeFile(path, measured());
  const mime = lookup(extension) || 'application/octet-stream';
  return { name, path, size, sha256: hash.digest('hex'), extension, mime };
}
