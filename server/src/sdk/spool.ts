import { open, type FileHandle } from 'node:fs/promises';
import type { IncomingMessage } from 'node:http';
import { finished } from 'node:stream/promises';
import { MIB } from './defaults';
import { writeAll } from './files';
import { release } from './release';

const BATCH_SIZE = MIB;
const MOST_WAITING = 4 * BATCH_SIZE;
/** The most that Node.js reads from a socket at once. */
const SOCKET_CHUNK = 64 * 1024;

/** What is skipped reads as zeros. What is undecided waits, and is written if it stays so. */
export type Fate = 'write' | 'skip' | 'undecided';

export interface Sieve {
  /** Gets each chunk, with the size so far. It may throw. */
  add(chunk: Buffer, size: number): void;
  fateOf(from: number, to: number): Fate;
}

interface Piece {
  chunk: Buffer;
  from: number;
}

const endOf = ({ chunk, from }: Piece): number => from + chunk.length;

/**
 * Left to the collector, the chunks of one archive make it walk Strapi's whole heap, which takes
 * longer than the download. An early or odd one may be somebody's, such as a mock's fixture.
 */
function free({ chunk, from }: Piece): void {
  const isFromSocket = chunk.length === chunk.buffer.byteLength && chunk.length <= SOCKET_CHUNK;
  if (isFromSocket && from >= SOCKET_CHUNK) release(chunk);
}

async function writePieces(file: FileHandle, pieces: Piece[]): Promise<void> {
  let first = 0;
  for (const [index, piece] of pieces.entries()) {
    if (endOf(piece) === pieces[index + 1]?.from) continue;
    const run = pieces.slice(first, index + 1).map(({ chunk }) => chunk);
    await writeAll(file, run, pieces[first].from);
    first = index + 1;
  }
  pieces.forEach(free);
}

/** Writes a response to a file, and gives its size. */
export async function spool(
  response: IncomingMessage,
  path: string,
  sieve: Sieve,
): Promise<number> {
  const file = await open(path, 'w');
  const undecided: Piece[] = [];
  const batch: Piece[] = [];
  let [size, batchSize, waiting] = [0, 0, 0];
  let written: Promise<void> = Promise.resolve();
  const fail = (error: unknown): unknown => response.destroy(error as Error);

  function writeBatch(): void {
    const [pieces, bytes] = [batch.splice(0), batchSize];
    batchSize = 0;
    if ((waiting += bytes) > MOST_WAITING) response.pause();
    written = written.then(async () => {
      await writePieces(file, pieces);
      waiting -= bytes;
      response.resume();
    });
    written.catch(fail);
  }

  function take(chunk: Buffer): void {
    undecided.push({ chunk, from: size });
    sieve.add(chunk, (size += chunk.length));
    for (let [piece] = undecided; piece; [piece] = undecided) {
      const fate = sieve.fateOf(piece.from, endOf(piece));
      if (fate === 'undecided') break;
      undecided.shift();
      if (fate === 'skip') free(piece);
      else {
        batch.push(piece);
        batchSize += piece.chunk.length;
      }
    }
    if (batchSize >= BATCH_SIZE) writeBatch();
  }

  // Events, since a promise for each chunk is slow under Strapi's async hooks.
  response.on('data', (chunk: Buffer) => {
    try {
      if (!response.errored) take(chunk);
    } catch (error) {
      fail(error);
    }
  });
  // The HTTP parser has by now copied the body out of what the socket read.
  response.socket?.on('data', (chunk: Buffer) => free({ chunk, from: size - chunk.length }));
  try {
    await finished(response);
    batch.push(...undecided);
    writeBatch();
    await written;
    return size;
  } finally {
    // A write still under way must not land in the file of the next attempt.
    await written.catch(() => {});
    await file.close();
  }
}
