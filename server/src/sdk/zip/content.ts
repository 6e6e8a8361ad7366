import type { FileHandle } from 'node:fs/promises';
import { constants, crc32, createInflateRaw, type InflateRaw } from 'node:zlib';
import { MIB } from '../defaults';
import { systemCode } from '../errors';
import { quote } from '../messages';
import { damaged, type Member } from './members';

/** Few trips to the thread pool, and about a millisecond of hashing between them. */
export const CHUNK_SIZE = MIB;

// yauzl's own streams allocate a buffer for every 16 kB or so, and check no CRC.
async function* readPacked(file: FileHandle, member: Member, scratch: Buffer) {
  for (let done = 0; done < member.packedSize;) {
    const length = Math.min(scratch.length, member.packedSize - done);
    const { bytesRead } = await file.read(scratch, 0, length, member.offset + done);
    if (bytesRead === 0) throw damaged(`${quote(member.path)} is cut off`);
    done += bytesRead;
    yield scratch.subarray(0, bytesRead);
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

async function* inflate(chunks: AsyncIterable<Buffer>, member: Member): AsyncGenerator<Buffer> {
  const chunkSize = Math.min(member.size + constants.Z_MIN_CHUNK, CHUNK_SIZE);
  const inflater = createInflateRaw({ chunkSize });
  const fed = feed(inflater, chunks).catch((error: Error) => inflater.destroy(error));
  try {
    yield* inflater;
  } catch (cause) {
    if (!systemCode(cause)?.startsWith('Z_')) throw cause;
    throw damaged(`${quote(member.path)} cannot be unpacked`, cause);
  } finally {
    inflater.destroy();
    await fed;
  }
}

/**
 * Yields a member's bytes, and throws unless they match its declared size and CRC-32. A chunk may
 * lie in `scratch`, so it is valid only until the next one is asked for.
 */
export async function* readContent(file: FileHandle, member: Member, scratch: Buffer) {
  const packed = readPacked(file, member, scratch);
  let size = 0;
  let checksum = 0;
  for await (const chunk of member.deflated && member.packedSize
    ? inflate(packed, member)
    : packed) {
    size += chunk.length;
    if (size > member.size) {
      throw damaged(`${quote(member.path)} unpacks to more than its declared size`);
    }
    checksum = crc32(chunk, checksum);
    yield chunk;
  }
  if (size !== member.size || checksum !== member.crc32) {
    throw damaged(`${quote(member.path)} fails its checksum`);
  }
}
