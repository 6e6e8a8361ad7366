import type { FileHandle } from 'node:fs/promises';
import type { Download } from '../download';
import { createFile, measure, placeOf, writeContent } from '../files';
import { release } from '../release';
import type { UnpackedFile } from '../thrift';
import { checkEnd, fitsOneChunk, readPacked, readWhole, scratchFor, withContent } from './content';
import type { Member } from './members';

/**
 * Checks and hashes a member. For a thrifty storage it is written only if it has to be read for
 * that anyway, and is likely to be new.
 */
export async function unpackMember(
  zip: FileHandle,
  { lookahead, held }: Download,
  member: Member,
  { folder, id, name }: Record<'folder' | 'id' | 'name', string>,
  scratch: () => Buffer,
): Promise<UnpackedFile> {
  const { size, packedSize, offset, deflated } = member;
  const sums = deflated ? undefined : lookahead.sumsOf(offset, packedSize);
  if (sums) checkEnd(member, packedSize, sums.crc32);
  else if (!held?.hasSize(size)) {
    return withContent(zip, member, scratch(), (content) => createFile(folder, id, name, content));
  }

  const { sha256 } = sums ?? (await withContent(zip, member, scratch(), measure));
  const file = { ...placeOf(folder, id, name), size, sha256 };
  async function write(): Promise<void> {
    const own = scratchFor(member);
    await withContent(zip, member, own, (content) => writeContent(file.path, content));
    release(own);
  }
  if (!held) return write().then(() => file);
  // Bytes that were checked on their way in are checked again only if the file has gaps.
  const isAsChecked = sums && !lookahead.leavesGaps;
  const read = () =>
    isAsChecked ? readPacked(zip, member, scratchFor(member), 0) : readWhole(zip, member);
  return { ...file, write, ...(fitsOneChunk(member) && { read }) };
}
