import type { FileHandle } from 'node:fs/promises';
import { promisify } from 'node:util';
import { constants, crc32, createInflateRaw, inflateRaw, type InflateRaw } from 'node:zlib';
import { MIB } from '../defaults';
import { systemCode } from '../errors';
import { release } from '../release';
import { damaged, type Member } from './members';

// yauzl's own streams allocate a buffer for every few kilobytes, and check no CRC.

/** Few trips to the thread pool, and about two milliseconds of hashing between them. */
export const CHUNK_SIZE = 2 * MIB;

const inflateWhole = promisify(inflateRaw);

function tooLong({ path }: Member) {
  return damaged('member_too_long', path);
}

export function checkEnd(member: Member, size: number, checksum: number): void {
  if (size > member.size) throw tooLong(member);
  if (size !== member.size || checksum !== member.crc32) {
    throw damaged('member_checksum', member.path);
  }
}

function explain(member: Member, cause: unknown): unknown {
  const code = systemCode(cause);
  if (code === 'ERR_BUFFER_TOO_LARGE') return tooLong(member);
  return code?.startsWith('Z_') ? damaged('member_unreadable', member.path, cause) : cause;
}

/** With a little to spare, since zlib allocates another buffer as soon as one is full. */
function outputOptions({ size }: Member) {
  return { chunkSize: Math.min(size, CHUNK_SIZE) + constants.Z_MIN_CHUNK };
}

export async function readPacked(file: FileHandle, member: Member, scratch: Buffer, from: number) {
  const length = Math.min(scratch.length, member.packedSize - from);
  const { bytesRead } = await file.read(scratch, 0, length, member.offset + from);
  if (bytesRead < length) throw damaged('member_cut_off', member.path);
  return scratch.subarray(0, length);
}

async function* packedChunks(file: FileHandle, member: Member, scratch: Buffer) {
  for (let from = 0; from < member.packedSize; from += scratch.length) {
    yield await readPacked(file, member, scratch, from);
  }
}

/** Waits until each chunk is used up, because the next one overwrites it. */
async function feed(inflater: InflateRaw, chunks: AsyncIterable<Buffer>): Promise<void> {
  for await (const chunk of chunks) {
    if (inflater.destroyed) return;
    await new Promise<void>((resolve) => {
      // A failed inflater does not call back.
      inflater.once('close', resolve).write(chunk, () => {
        inflater.off('close', resolve);
        resolve();
      });
    });
  }
  inflater.end();
}

async function* inflateChunks(chunks: AsyncIterable<Buffer>, member: Member) {
  const inflater = createInflateRaw(outputOptions(member));
  const fed = feed(inflater, chunks).catch((error: Error) => inflater.destroy(error));
  try {
    for await (const chunk of inflater as AsyncIterable<Buffer>) {
      yield chunk;
      // zlib goes on writing to a buffer until it is full.
      if (chunk.byteOffset + chunk.length === chunk.buffer.byteLength) release(chunk);
    }
  } catch (cause) {
    throw explain(member, cause);
  } finally {
    inflater.destroy();
    await fed;
  }
}

/**
 * Yields a member's bytes, and throws unless they match its declared size and CRC-32. A chunk may
 * lie in `scratch`, so it is valid only until the next one is asked for.
 */
async function* readChunks(file: FileHandle, member: Member, scratch: Buffer) {
  const packed = packedChunks(file, member, scratch);
  let size = 0;
  let checksum = 0;
  for await (const chunk of member.deflated ? inflateChunks(packed, member) : packed) {
    size += chunk.length;
    if (size > member.size) throw tooLong(member);
    checksum = crc32(chunk, checksum);
    yield chunk;
  }
  checkEnd(member, size, checksum);
}

export const fitsOneChunk = ({ size, packedSize }: Member): boolean =>
  Math.max(size, packedSize) <= CHUNK_SIZE;

export const scratchFor = ({ packedSize }: Member): Buffer =>
  Buffer.allocUnsafe(Math.min(packedSize, CHUNK_SIZE));

/** A member's checked bytes. Those of a small, uncompressed one lie in `scratch`. */
export async function readWhole(file: FileHandle, member: Member, scratch = scratchFor(member)) {
  if (!fitsOneChunk(member)) {
    const whole = Buffer.allocUnsafe(member.size);
    let filled = 0;
    for await (const chunk of readChunks(file, member, scratch))
      filled += chunk.copy(whole, filled);
    return whole;
  }
  let bytes = await readPacked(file, member, scratch, 0);
  if (member.deflated) {
    const options = { ...outputOptions(member), maxOutputLength: member.size + 1 };
    bytes = await inflateWhole(bytes, options).catch((cause) => {
      throw explain(member, cause);
    });
  }
  checkEnd(member, bytes.length, crc32(bytes));
  return bytes;
}

/**
 * Gives `use` a member's checked bytes, which are valid until it is done: whole if they fit one
 * chunk, which is quicker, and otherwise in chunks.
 */
export async function withContent<Result>(
  file: FileHandle,
  member: Member,
  scratch: Buffer,
  use: (content: Buffer | AsyncIterable<Buffer>) => Promise<Result>,
): Promise<Result> {
  if (!fitsOneChunk(member)) return use(readChunks(file, member, scratch));
  const bytes = await readWhole(file, member, scratch);
  const result = await use(bytes);
  if (member.deflated) release(bytes);
  return result;
}
