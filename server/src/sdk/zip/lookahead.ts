import { createHash, type Hash } from 'node:crypto';
import { crc32 } from 'node:zlib';
import { MIB } from '../defaults';
import { extensionOf, storedExtension } from '../files';
import type { Fate } from '../spool';
import type { HeldFiles } from '../thrift';

const LOCAL_HEADER = 0x04034b50;
const HEADER_SIZE = 30;
/** The flag of a member whose size is written only after its data. */
const SIZE_FOLLOWS = 0x8;
const STORED = 0;
/** So that an archive of nothing but headers cannot fill the memory. */
const MOST_RANGES = 10_000;
/** A member waits in memory until its hash says whether it is needed. */
const LARGEST_UNDECIDED = 16 * MIB;

export interface Sums {
  sha256: string;
  crc32: number;
}

interface Range {
  start: number;
  end: number;
  extension: string;
  /** Only for an uncompressed member. */
  hash?: Hash;
  crc32: number;
  mayBeHeld: boolean;
  /** Of a member that may be held, the data whose CRC-32 is not worked out yet. */
  waiting: Buffer[];
}

/** By SHA-256. A file comes with every save of its article, and its CRC-32 is the same each time. */
const knownChecksums = new Map<string, number>();

function checksumOf({ crc32: soFar, waiting }: Range, sha256: string): number {
  const checksum =
    knownChecksums.get(sha256) ?? waiting.reduce((sum, data) => crc32(data, sum), soFar);
  if (knownChecksums.size >= MOST_RANGES) knownChecksums.clear();
  knownChecksums.set(sha256, checksum);
  waiting.length = 0;
  return checksum;
}

/**
 * Hashes a ZIP's uncompressed members while it downloads. The headers that it follows are not
 * checked yet, so it vouches only for ranges of bytes. The archive's index says what those are.
 */
export class Lookahead {
  private readonly sums = new Map<string, Sums>();
  private readonly heldRanges: Range[] = [];
  private position = 0;
  private header = Buffer.alloc(0);
  private range?: Range;
  private isLost = false;

  constructor(private readonly held?: HeldFiles) {}

  sumsOf(start: number, size: number): Sums | undefined {
    return this.sums.get(`${start} ${start + size}`);
  }

  get leavesGaps(): boolean {
    return this.heldRanges.length > 0;
  }

  /** Bytes that lie inside a file that storage holds are never read again. */
  fateOf(from: number, to: number): Fate {
    const { range, heldRanges } = this;
    if (range?.mayBeHeld && to > range.start) return 'undecided';
    const before = heldRanges.findLast(({ start }) => start <= from);
    return before && to <= before.end ? 'skip' : 'write';
  }

  /** Takes the archive's next bytes. They must stay as they are while their fate is undecided. */
  add(chunk: Buffer): void {
    for (let rest = chunk; rest.length > 0 && !this.isLost;) {
      const taken = this.range ? this.addData(rest, this.range) : this.addHeader(rest);
      this.position += taken;
      rest = rest.subarray(taken);
    }
  }

  /** With the name, once the part that gives its length is there. */
  private get headerSize(): number {
    return HEADER_SIZE + (this.header.length < HEADER_SIZE ? 0 : this.header.readUInt16LE(26));
  }

  private addHeader(bytes: Buffer): number {
    const part = bytes.subarray(0, this.headerSize - this.header.length);
    const header = (this.header = Buffer.concat([this.header, part]));
    if (header.length < this.headerSize) return part.length;
    this.header = Buffer.alloc(0);
    const isOfKnownSize =
      header.readUInt32LE(0) === LOCAL_HEADER && !(header.readUInt16LE(6) & SIZE_FOLLOWS);
    this.isLost = !isOfKnownSize || this.sums.size >= MOST_RANGES;
    if (this.isLost) return part.length;

    const start = this.position + part.length + header.readUInt16LE(28);
    const size = header.readUInt32LE(18);
    const hash = header.readUInt16LE(8) === STORED ? createHash('sha256') : undefined;
    const extension = storedExtension(extensionOf(header.toString('latin1', HEADER_SIZE)));
    const mayBeHeld = !!hash && size <= LARGEST_UNDECIDED && !!this.held?.hasSize(size);
    this.range = { start, end: start + size, extension, hash, crc32: 0, mayBeHeld, waiting: [] };
    return part.length;
  }

  private addData(bytes: Buffer, range: Range): number {
    const { start, end, hash, extension } = range;
    const taken = Math.min(bytes.length, end - this.position);
    const data = bytes.subarray(Math.max(0, start - this.position), taken);
    if (hash && data.length > 0) {
      hash.update(data);
      if (range.mayBeHeld) range.waiting.push(data);
      else range.crc32 = crc32(data, range.crc32);
    }
    if (this.position + taken < end) return taken;
    this.range = undefined;
    if (!hash) return taken;
    const sha256 = hash.digest('hex');
    this.sums.set(`${start} ${end}`, { sha256, crc32: checksumOf(range, sha256) });
    if (range.mayBeHeld && this.held?.has({ sha256, extension })) this.heldRanges.push(range);
    return taken;
  }
}
