import type { FileHandle } from 'node:fs/promises';
import { RandomAccessReader } from 'yauzl';

type Done = (error: Error | null, bytesRead?: number) => void;

/**
 * Reads the ZIP's index for yauzl. Its own reader hands any offset in the archive to `fs.read`,
 * where a huge one throws outside every promise and ends the process.
 */
export class IndexReader extends RandomAccessReader {
  constructor(
    private readonly file: FileHandle,
    private readonly size: number,
  ) {
    super();
  }

  override read(buffer: Buffer, offset: number, length: number, position: number, done: Done) {
    this.file
      .read(buffer, offset, length, Math.min(position, this.size))
      .then(({ bytesRead }) => done(null, bytesRead), done);
  }
}
