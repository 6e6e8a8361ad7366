import { createHash } from 'node:crypto';
import { dirname } from 'node:path';
import fc from 'fast-check';
import { ZipFile } from 'yazl';
import { articleMembers, bombMember, buildZip, flipBit } from '../../support/zip';
import { articleZip, expectRefusal, urlFor, useVerstka } from './support';

const verstka = useVerstka();
const media = { 'a.jpg': 'first picture', 'фото 1.PNG': 'second picture'.repeat(20) };
const members = articleMembers({ media });
const plus = (...extra) => buildZip([...members, ...extra]);
const changed = (change, options) =>
  buildZip(
    members.map((member) => ({ ...member, ...change(member) })),
    options,
  );
const picture = (change) => changed(({ name }) => (name.endsWith('a.jpg') ? change : {}));

function expectWholeSave({ body, saved }) {
  const urls = Object.entries(media).map(([name, data]) => [name, urlFor(data)]);
  const assets = Object.fromEntries(urls.map(([name, clientUrl]) => [name, { clientUrl }]));
  expect(body).toEqual({ rc: 1, rm: 'Saved successfully', data: { vms_json: { assets } } });
  expect(saved.html).toBe(
    `<article>${urls.map(([, url]) => `<img src="${url}">`).join('')}</article>`,
  );
  expect(saved.savedUrls).toEqual(Object.fromEntries(urls));
}

describe('accepted like a clean archive', () => {
  const withBom = ({ name, data }) => (name.includes('/') ? {} : { data: `\uFEFF${data}` });

  test.each([
    ['deflated', buildZip(members)],
    ['stored', buildZip(members, { deflate: false })],
    ['data descriptors', buildZip(members, { descriptor: true })],
    ['Zip64', buildZip(members, { zip64: true })],
    ['streamed Zip64', buildZip(members, { zip64: true, descriptor: true, deflate: false })],
    ['a comment', buildZip(members, { comment: 'A comment' })],
    ['UTF-8 names without the flag', buildZip(members, { utf8Flag: false })],
    ['backslashes', changed(({ name }) => ({ name: name.replace('/', '\\') }))],
    ['./ before names', changed(({ name }) => ({ name: `./${name}` }))],
    ['/ before names', changed(({ name }) => ({ name: `/${name}` }))],
    ['sub-folders', picture({ name: 'vms_media/2026/a.jpg' })],
    ['byte-order marks', changed(withBom)],
    [
      'folder entries',
      plus({ name: './' }, { name: 'vms_media/' }, { name: 'vms_media\\b.jpg\\' }),
    ],
    [
      'macOS clutter',
      plus(
        { name: '__MACOSX/vms_media/._a.jpg', data: 'x' },
        { name: 'vms_media/._a.jpg', data: 'x' },
        { name: 'vms_media/.DS_Store', data: 'x' },
      ),
    ],
    ['unused files of unknown types', plus({ name: 'vms_media/a.exe' }, { name: 'notes.txt' })],
    ['the same members twice', plus(...members)],
    ['a link', plus({ name: 'vms_media/link.txt', data: '../../secret', mode: 0o120777 })],
    ['paths that lead out', plus({ name: '../vms_html.html' }, { name: 'C:\\b.jpg' })],
  ])('%s', async (_, zip) => expectWholeSave(await verstka.save(zip)));

  test('written by yazl', async () => {
    const zip = new ZipFile();
    for (const { name, data } of members) zip.addBuffer(Buffer.from(data), name);
    zip.end({ forceZip64Format: true });
    expectWholeSave(await verstka.save(Buffer.concat(await zip.outputStream.toArray())));
  });

  test('CRLF and odd characters are kept', async () => {
    const html = '<p>\r\n👩‍👩‍👧 \u2028 \uFEFF \uFFFD</p>\r\n';
    const { saved } = await verstka.save(articleZip({ html, state: '{\r\n"a": "😀"\r\n}\r\n' }));
    expect(saved).toMatchObject({ html, vmsJson: { a: '😀' } });
  });

  test('a name in the old DOS encoding', async () => {
    const name = Buffer.from('vms_media/caf\x82.jpg', 'latin1');
    const { saved } = await verstka.save(plus({ name, data: 'x', utf8Flag: false }));
    expect(saved.savedUrls['café.jpg']).toBe(urlFor('x'));
  });

  test.each([[true], [false]])('large and empty files, deflated: %p', async (deflate) => {
    const random = createHash('shake256', { outputLength: 5_000_000 }).digest();
    const files = {
      'a.mp4': random,
      'b.bmp': Buffer.alloc(7e6, 'abc'),
      'c.txt': '',
      'd.png': random.subarray(4e6),
    };
    const { saved } = await verstka.save(articleZip({ media: files }, { deflate }));
    expect(Object.values(saved.savedUrls)).toEqual(Object.values(files).map(urlFor));
  });

  test("a member's path does not decide where it is written", async () => {
    const result = await verstka.save(picture({ name: 'vms_media/../../../a.jpg' }));
    expectWholeSave(result);
    for (const { path } of result.storage.saveFiles.mock.calls[0][0]) {
      expect(dirname(dirname(path))).toBe(verstka.tempRoot);
      expect(path).toMatch(/\/\d\.(jpg|png)$/);
    }
  });
});

describe('refused before anything is stored', () => {
  const stored = buildZip(members, { deflate: false });
  const large = bombMember('vms_media/a.mp4', 5);
  const exe = { 'run.exe': 'MZ' };

  test.each([
    ['a web page', '<html>Sign in</html>', /not a ZIP/],
    ['an empty download', '', /not a ZIP/],
    ['a cut-off archive', stored.subarray(0, -30), /cut off/],
    ['an encrypted archive', buildZip(members, { encrypted: true }), /encrypted/],
    ['another compression', picture({ method: 12 }), /a\.jpg.* method 12/],
    ['no HTML', articleZip({ media, html: null }), /no vms_html\.html/],
    ['blank HTML', articleZip({ media, html: '\uFEFF \n' }), /vms_html\.html is empty/],
    ['a flipped bit in a picture', flipBit(stored, stored.indexOf('second')), /фото.*checksum/],
    ['a flipped bit in the HTML', flipBit(stored, stored.indexOf('<img')), /html.*checksum/],
    ['a flipped bit in a name', flipBit(stored, stored.lastIndexOf('a.jpg'), 1), /disagree/],
    ['broken deflate data', picture({ packed: Buffer.from([7, 7]) }), /cannot be unpacked/],
    ['a size declared too small', picture({ size: 3 }), /more than its declared size/],
    ['a size declared too large', picture({ size: 300 }), /checksum/],
    ['a large file with a wrong CRC', plus({ ...large, crc: 1 }), /a\.mp4.*checksum/],
    [
      'a large file cut short',
      plus({ ...large, packed: large.packed.subarray(0, -9) }),
      /unpacked/,
    ],
    ['an uncounted member', buildZip(members, { declaredCount: 3 }), /more members/],
    ['a missing member', buildZip(members, { declaredCount: 5 }), /index is broken/],
    ['a path without end', plus({ name: 'a'.repeat(2000) }), /longer than 1024/],
    ['two pictures with one name', plus({ name: 'vms_media/b/a.jpg' }), /two different.*a\.jpg/],
    ['two texts with one name', plus({ name: 'vms_html.html', data: '<p>' }), /two different/],
    ['HTML in Latin-1', articleZip({ html: Buffer.from('é', 'latin1') }), /html is not valid UTF/],
    ['state in UTF-16', articleZip({ state: Buffer.from('\uFEFF{}', 'utf16le') }), /valid UTF-8/],
    ['a forbidden type in the HTML', articleZip({ media: exe, state: {} }), /allowed: "run\.exe"/],
  ])('%s', async (_, zip, message) => expectRefusal(await verstka.save(zip), message));

  test.each([
    [null, /no vms_json\.json/],
    ['', /not valid JSON/],
    ['{"assets":', /not valid JSON/],
    ['[]', /not a JSON object/],
    ['null', /not a JSON object/],
  ])('the state %p', async (state, message) => {
    expectRefusal(await verstka.save(articleZip({ media, state })), message, 'invalid_vms_json');
  });

  test.each([
    ['maxFiles', 2],
    ['maxFileSize', media['фото 1.PNG'].length],
    ['maxUnpackedSize', members.reduce((sum, { data }) => sum + Buffer.byteLength(data), 0)],
  ])('one past %s', async (setting, limit) => {
    const save = (value) => verstka.save(stored, { options: { [setting]: value } });
    expectWholeSave(await save(limit));
    expectRefusal(await save(limit - 1), setting);
  });

  test('a type taken off allowedExtensions', async () => {
    const options = { allowedExtensions: [' .JPG'] };
    expectRefusal(await verstka.save(stored, { options }), /allowed: "фото 1\.PNG"\.$/);
  });
});

test('a mutated archive is saved whole or refused cleanly', async () => {
  const originals = [{}, { deflate: false }, { zip64: true, descriptor: true }].map((options) =>
    buildZip(members, options),
  );
  const mutated = fc.constantFrom(...originals).chain((zip) => {
    const position = fc.noBias(fc.nat(zip.length - 1));
    const splice = ([at, removed, added]) =>
      Buffer.concat([zip.subarray(0, at), added, zip.subarray(at + removed)]);
    return fc.oneof(
      fc.tuple(position, fc.nat(7)).map(([at, bit]) => flipBit(zip, at, bit)),
      position.map((at) => splice([at, 4, Buffer.alloc(4, 0xff)])),
      position.map((at) => splice([at, 4, Buffer.alloc(4)])),
      fc.tuple(position, fc.nat(40), fc.uint8Array({ maxLength: 8 })).map(splice),
    );
  });
  const outcomes = new Set();
  await fc.assert(
    fc.asyncProperty(mutated, async (zip) => {
      const result = await verstka.save(zip);
      outcomes.add(result.status);
      if (result.status === 200) expectWholeSave(result);
      else expectRefusal(result, /archive|limit|method/, result.body.code);
    }),
    { seed: 20, numRuns: 600 },
  );
  expect([...outcomes]).toEqual(expect.arrayContaining([200, 500]));
}, 60_000);
