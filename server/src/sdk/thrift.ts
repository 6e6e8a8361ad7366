/** What the plugin's own storage agrees with the SDK, so that few bytes go to disk. Not public. */
import type { ArchiveFile, StorageAdapter } from './types';

/** Files that storage has, and will not ask the bytes of. */
export interface HeldFiles {
  /** Known before a file is read. */
  hasSize(size: number): boolean;
  has(file: Pick<ArchiveFile, 'sha256' | 'extension'>): boolean;
}

/** It takes files that are not written yet, and is done with all files when `saveFiles` ends. */
export interface ThriftyStorage extends StorageAdapter {
  heldFiles(): Promise<HeldFiles>;
}

export const isThrifty = (storage: StorageAdapter): storage is ThriftyStorage =>
  'heldFiles' in storage;

/** A file that has `write` is checked, and not at its `path` until that is called. */
export interface UnpackedFile extends ArchiveFile {
  write?(): Promise<void>;
  /** For such a file, if it is small. The buffer is the caller's. */
  read?(): Promise<Buffer>;
}
