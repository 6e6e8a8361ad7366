import { createHash } from 'node:crypto';
import { mkdtemp, readFile, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { Readable } from 'node:stream';
import { crc32 } from 'node:zlib';
import fc from 'fast-check';
import { zip } from '../../playground/simulator';
import { spool } from '../../server/src/sdk/spool';
import { Lookahead } from '../../server/src/sdk/zip/lookahead';

const sha256Of = (bytes) => createHash('sha256').update(bytes).digest('hex');
const noise = (seed, size) => createHash('shake256', { outputLength: size }).update(seed).digest();

let folder;
beforeAll(async () => (folder = await mkdtemp(join(tmpdir(), 'spool-test-'))));
afterAll(() => rm(folder, { recursive: true }));

/** The file that an archive leaves when it arrives in pieces of this size. */
async function spooled(archive, pieceSize, heldFiles) {
  const lookahead = new Lookahead({
    hasSize: (size) => heldFiles.some(({ length }) => length === size),
    has: ({ sha256, extension }) =>
      extension === 'jpg' && heldFiles.some((bytes) => sha256Of(bytes) === sha256),
  });
  const pieces = Array.from({ length: Math.ceil(archive.length / pieceSize) }, (_, n) =>
    Buffer.from(archive.subarray(n * pieceSize, (n + 1) * pieceSize)),
  );
  const path = join(folder, 'archive.zip');
  expect(await spool(Readable.from(pieces), path, lookahead)).toBe(archive.length);
  return { lookahead, written: await readFile(path) };
}

test('however an archive is cut, only bytes of held files are left out, and all sums are right', () => {
  const member = fc.record({
    size: fc.constantFrom(40, 900, 30_000, 150_000),
    isHeld: fc.boolean(),
    extension: fc.constantFrom('jpg', 'JFIF', 'png'),
  });
  const pieceSizes = fc.constantFrom(97, 1000, 16_384, 65_536);
  return fc.assert(
    fc.asyncProperty(fc.array(member, { maxLength: 6 }), pieceSizes, async (members, pieceSize) => {
      const files = members.map((each, n) => ({ ...each, bytes: noise(`${n}`, each.size) }));
      const named = files.map(({ extension, bytes }, n) => [`фото ${n}.${extension}`, bytes]);
      const archive = await zip({ 'a.html': '<p>Text</p>', ...Object.fromEntries(named) });
      const held = files.filter(({ isHeld }) => isHeld).map(({ bytes }) => bytes);
      const { lookahead, written } = await spooled(archive, pieceSize, held);

      for (const { bytes, isHeld, extension } of files) {
        const start = archive.indexOf(bytes);
        const sums = { sha256: sha256Of(bytes), crc32: crc32(bytes) };
        expect(lookahead.sumsOf(start, bytes.length)).toEqual(sums);
        if (!isHeld || extension === 'png') continue;
        const middle = written.subarray(
          start + pieceSize,
          Math.max(0, start + bytes.length - pieceSize),
        );
        expect(middle.some(Boolean)).toBe(false);
        bytes.copy(written, start);
      }
      expect(written.equals(archive)).toBe(true);
    }),
    { seed: 18, numRuns: 40 },
  );
});

test('an archive that ends inside a file that may be held is written as far as it goes', async () => {
  const bytes = noise('cut', 3_000_000);
  const archive = (await zip({ 'a.jpg': bytes })).subarray(0, 2_500_000);
  expect((await spooled(archive, 65_536, [bytes])).written.equals(archive)).toBe(true);
});
