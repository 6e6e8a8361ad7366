import { readSync } from 'node:fs';
import type { FileHandle } from 'node:fs/promises';
import { setImmediate as nextTurn } from 'node:timers/promises';
import { RandomAccessReader } from 'yauzl';

type Done = (error: Error | null, bytesRead?: number) => void;

interface Window {
  start: number;
  bytes: Buffer;
}

const WINDOW_SIZE = 8 * 1024;
const LOADS_A_TURN = 50;

/**
 * Reads the ZIP's index for yauzl. Its own reader hands any offset in the archive to `fs.read`,
 * where a huge one throws outside every promise and ends the process. It also goes to the disk four
 * times for each member.
 */
export class IndexReader extends RandomAccessReader {
  /** The last two used: reads alternate between the directory and the members' own headers. */
  private windows: Window[] = [];
  private loads = 0;

  constructor(
    private readonly file: FileHandle,
    private readonly size: number,
  ) {
    super();
  }

  override read(buffer: Buffer, offset: number, length: number, position: number, done: Done) {
    const from = Math.min(position, this.size);
    this.windowOver(from, length).then(({ start, bytes }) => {
      done(null, bytes.copy(buffer, offset, from - start, from - start + length));
    }, done);
  }

  private async windowOver(from: number, length: number): Promise<Window> {
    const covers = ({ start, bytes }: Window) =>
      start <= from && from + length <= start + bytes.length;
    const window = this.windows.find(covers) ?? (await this.load(from, length));
    if (window !== this.windows[0]) this.windows = [window, ...this.windows.slice(0, 1)];
    return window;
  }

  private async load(start: number, length: number): Promise<Window> {
    const buffer = Buffer.allocUnsafe(Math.max(length, WINDOW_SIZE));
    // The file has just been written, so a read takes far less than a trip to the thread pool.
    if (++this.loads % LOADS_A_TURN === 0) await nextTurn();
    const bytesRead = readSync(this.file.fd, buffer, 0, buffer.length, start);
    return { start, bytes: buffer.subarray(0, bytesRead) };
  }
}
