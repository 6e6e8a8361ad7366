import { execFile } from 'node:child_process';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { pipeline } from 'node:stream';
import { promisify } from 'node:util';
import { buildSync } from 'esbuild';
import { articleMembers, bombMember, buildZip } from '../../support/zip';
import { API_KEY, API_SECRET, articleZip, useVerstka } from './support';

// Caps that catch a runaway, far above what a save needs. They measure nothing.
const MAX_GROWTH_MB = 180;
const TIME_CAP_MS = 30_000;
jest.setTimeout(TIME_CAP_MS + 10_000);

const verstka = useVerstka();
const folder = mkdtempSync(join(tmpdir(), 'sdk-child-'));
const script = join(folder, 'save.js');
beforeAll(() => {
  const entryPoints = [join(__dirname, 'capped-save.js')];
  buildSync({ entryPoints, outfile: script, bundle: true, platform: 'node' });
});
afterAll(() => rmSync(folder, { recursive: true }));

async function saveInChild(reply, limits) {
  verstka.reply = reply;
  const options = { apiKey: API_KEY, apiSecret: API_SECRET, apiUrl: verstka.origin, ...limits };
  const job = JSON.stringify({ options, request: verstka.callback(), maxGrowth: MAX_GROWTH_MB });
  const { stdout } = await promisify(execFile)(
    process.execPath,
    ['--max-old-space-size=128', script, job],
    { timeout: TIME_CAP_MS, env: { ...process.env, TMPDIR: verstka.tempRoot } },
  );
  return stdout;
}

const plus = (members, article) => buildZip([...articleMembers(article), ...members]);
const video = (mebibytes, overrides) => bombMember('vms_media/a.mp4', mebibytes, overrides);
const emptyFiles = (count, folderName) =>
  Array.from({ length: count }, (_, index) => ({
    name: `${folderName}/${index}.txt`,
    deflate: false,
  }));

function* endless() {
  const chunk = Buffer.alloc(1 << 20);
  for (;;) yield chunk;
}

test.each([
  [
    'a download declared too large',
    (_, response) => response.writeHead(200, { 'content-length': 2 ** 40 }).flushHeaders(),
    /limit of 200 MiB \(maxContentSize\)/,
  ],
  [
    'a download without end',
    (_, response) => pipeline(endless(), response, () => {}),
    /limit of 200 MiB \(maxContentSize\)/,
  ],
])('%s is refused', async (_, reply, message) => expect(await saveInChild(reply)).toMatch(message));

test.each([
  ['before the headers', () => {}],
  ['in the body', (_, response) => response.write('PK')],
])('a download that stalls %s is given up', async (_, reply) => {
  expect(await saveInChild(reply, { downloadTimeout: 0.2 })).toMatch(/within 0.2 s/);
});

test.each([
  ['a huge file', () => plus([video(1000)]), /"a.mp4" is larger than the limit of 200 MiB/],
  ['a huge file declared small', () => plus([video(1000, { size: 5e6 })]), /its declared size/],
  [
    'files that are huge together',
    () => plus([video(150), video(150, { name: 'vms_media/b.mp4' })]),
    /limit of 256 MiB \(maxUnpackedSize\)/,
  ],
  ['too many files', () => plus(emptyFiles(5001, 'vms_media')), /limit of 5000 files/],
  ['too many other members', () => plus(emptyFiles(16_000, 'other')), /limit of 5000 files/],
  [
    'huge HTML',
    () => plus([bombMember('vms_html.html', 33)], { html: null }),
    /vms_html.html is larger than the limit of 32 MiB/,
  ],
  [
    'a huge state declared small',
    () => plus([bombMember('vms_json.json', 1000, { size: 2 })], { state: null }),
    /its declared size/,
  ],
  [
    'too many placeholders',
    () => articleZip({ media: { 'a.jpg': 'x' }, html: `<a b="${',dummy-a.jpg'.repeat(6e5)}">` }),
    /500000 placeholders/,
  ],
  ['a deep state', () => articleZip({ state: '['.repeat(2e7) }), /limit of 256 levels/],
  ['a wide state', () => articleZip({ state: `{"a":[${'{},'.repeat(7e6)}0]}` }), /2000000 objects/],
])('%s is refused', async (_, zip, message) => expect(await saveInChild(zip())).toMatch(message));

test.each([
  ['a video of 200 MiB', () => plus([video(200)])],
  ['countless tags', () => articleZip({ html: `${'<a>'.repeat(3e6)}dummy` })],
  ['countless near-placeholders', () => articleZip({ html: `<a b="${',dummy-'.repeat(2e5)}">` })],
  [
    'a name that can be read in countless ways',
    () => {
      const media = { [`${'%25'.repeat(60)}.jpg`]: 'x' };
      return articleZip({ media, html: `<a b="dummy-${'%2525'.repeat(200)}">` });
    },
  ],
])('%s is saved', async (_, zip) => expect(await saveInChild(zip())).toBe('Saved successfully'));
