import fc from 'fast-check';
import { paragraphsOfProse } from '../../playground/prose';
import { applyDelta, makeDelta } from '../../server/src/services/history/delta';
import { NO_BYTES, toBytes, toPacked, unpack } from '../../server/src/services/history/packed';

const RUNS = { seed: 18, numRuns: 200 };
const prose = Buffer.from(paragraphsOfProse(600_000).join('\n'));

test('a delta gives the text back, whatever was cut, moved, repeated or added', () => {
  const base = prose.subarray(0, 3000);
  const run = fc.tuple(fc.nat(3000), fc.nat(400)).map(([at, size]) => base.subarray(at, at + size));
  const texts = fc.array(fc.oneof(run, fc.uint8Array({ maxLength: 80 })));
  return fc.assert(
    fc.asyncProperty(fc.nat(3000), texts, async (length, parts) => {
      const [from, text] = [base.subarray(0, length), Buffer.concat(parts)];
      expect(applyDelta(from, await makeDelta(from, text)).equals(text)).toBe(true);
    }),
    RUNS,
  );
});

test('a delta is about as long as the change, also when the halves change places', async () => {
  const change = Buffer.from('A new paragraph. '.repeat(20));
  const text = Buffer.concat([prose.subarray(300_001), change, prose.subarray(0, 299_000)]);
  const delta = await makeDelta(prose, text);
  expect(delta.length).toBeLessThan(change.length + 100);
  expect(applyDelta(prose, delta).equals(text)).toBe(true);
});

async function packedRow(texts, files = [], base = NO_BYTES) {
  const bytes = toBytes(texts, files);
  const packed = await toPacked(bytes, await makeDelta(base, bytes));
  return { packed, files: JSON.stringify(files) };
}

test('HTML and state in any script unpack as they were', () => {
  const text = fc.oneof(fc.string({ unit: 'binary' }), fc.constantFrom('', '\n', '\ufeffa\r\n'));
  return fc.assert(
    fc.asyncProperty(text, fc.option(text), async (html, state) => {
      expect(await unpack(await packedRow({ html, state }), NO_BYTES)).toEqual({ html, state });
    }),
    RUNS,
  );
});

test('a damaged value or another base never gives other text', async () => {
  const texts = { html: `${prose.subarray(0, 2000)} And more.`, state: '{"a":1}' };
  const base = prose.subarray(0, 2000);
  const row = await packedRow(texts, [], base);
  expect(await unpack(row, prose.subarray(1, 2001))).toBeNull();
  for (let at = 0; at < row.packed.length - 4; at += 1) {
    const [head, tail] = [row.packed.slice(0, at), row.packed.slice(at + 1)];
    expect(await unpack({ ...row, packed: head }, base)).toBeNull();
    expect([null, texts]).toContainEqual(await unpack({ ...row, packed: `${head}Q${tail}` }, base));
  }
});

test('URLs that were replaced in a dump are replaced in packed text too', async () => {
  const key = `verstka_${'a'.repeat(32)}`;
  const textsAt = (host) => ({
    html: `<img src="https://${host}/${key}.png">`,
    state: JSON.stringify({ url: `https://${host}/${key}.png` }),
  });
  const row = await packedRow(textsAt('old.test'), [{ key, url: `https://old.test/${key}.png` }]);
  const files = row.files.replaceAll('old.test', 'new.test');
  expect(await unpack({ ...row, files }, NO_BYTES)).toEqual(textsAt('new.test'));
});
