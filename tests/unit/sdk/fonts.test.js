import { readFileSync } from 'node:fs';
import { buildZip, fontsMembers } from '../../support/zip';
import { articleZip, expectRefusal, memoryStorage, urlFor, useVerstka } from './support';

const verstka = useVerstka();
const fonts = { 'Inter.woff': 'one', 'Inter.woff2': 'two' };
const stylesheet = (woff, woff2) =>
  `@font-face { src: url(${woff2}) format("woff2"),\r\n url('${woff}?#iefix'); }`;
const css = stylesheet('dummy-Inter.woff', 'dummy-Inter.woff2');
const finishedCss = stylesheet(urlFor('one'), urlFor('two'));

function tree(urls = {}) {
  const file = (id) => ({ id, clientUrl: urls[id] });
  const files = { woff: file('Inter.woff'), woff2: file('Inter.woff2') };
  return { css: file('vms_fonts.css'), list: [{ family: 'Inter', variants: [{ files }] }] };
}

const fontUrls = { 'Inter.woff': urlFor('one'), 'Inter.woff2': urlFor('two') };
const finishedTree = tree({ ...fontUrls, 'vms_fonts.css': urlFor(finishedCss) });

function save(content, handlers, given = tree()) {
  const zip = Buffer.isBuffer(content) ? content : buildZip(fontsMembers(content));
  return verstka.save(zip, { fields: { event: 'site_fonts_updated', fonts: given }, handlers });
}

test('stores the fonts, then both manifests with their URLs', async () => {
  const stored = new Map();
  const saveFiles = (files, context) => {
    for (const { name, path } of files) stored.set(name, readFileSync(path, 'utf8'));
    expect(context.kind).toBe('fonts');
    return memoryStorage().saveFiles(files);
  };
  const { body, saved } = await save(
    { fonts, css: `\uFEFF${css}`, json: { ...tree(), preload: 'dummy-Inter.woff2' } },
    { storage: { saveFiles } },
  );

  expect(body).toEqual({ rc: 1, rm: 'Fonts saved successfully', data: { fonts: finishedTree } });
  expect([...stored.keys()]).toEqual([...Object.keys(fonts), 'vms_fonts.css', 'vms_fonts.json']);
  expect(stored.get('vms_fonts.css')).toBe(finishedCss);
  expect(JSON.parse(stored.get('vms_fonts.json'))).toEqual({
    ...finishedTree,
    preload: urlFor('two'),
  });
  expect(saved).toMatchObject({
    css: finishedCss,
    cssUrl: urlFor(finishedCss),
    jsonUrl: urlFor(stored.get('vms_fonts.json')),
    fontUrls,
    missingFiles: [],
  });
});

test('either manifest may be missing', async () => {
  const { body, saved } = await save({ fonts });
  expect(body.data.fonts).toEqual(tree(fontUrls));
  expect(saved).toMatchObject({ css: null, cssUrl: null, jsonUrl: null });
});

test('a stylesheet alone uses earlier fonts, and names those that are missing', async () => {
  const { body, saved } = await save({ css }, {}, tree({ 'Inter.woff': '/earlier.woff' }));
  expect(saved.css).toBe(stylesheet('/earlier.woff', 'dummy-Inter.woff2'));
  expect(body.rm).toBe('Fonts saved successfully. Missing files: "Inter.woff2"');
});

test('the fonts route needs no event, tree or metadata', async () => {
  const { body } = await verstka.save(buildZip(fontsMembers({ fonts, css })), { kind: 'fonts' });
  expect(body).toEqual({ rc: 1, rm: 'Fonts saved successfully', data: { fonts: {} } });
});

test.each([
  ['an empty archive', {}, /no fonts and no font manifests/],
  ['only other files', { fonts: { 'a.jpg': 'x' } }, /no fonts/],
  ['an article', articleZip(), /holds an article/],
  ['broken JSON', { fonts, json: '{' }, /vms_fonts\.json is not valid JSON/],
  ['JSON that is no object', { fonts, json: '7' }, /vms_fonts\.json is not a JSON object/],
  ['CSS that is not UTF-8', { fonts, css: Buffer.from([0xff]) }, /css is not valid UTF-8/],
  ['a forbidden type', { fonts: { 'a.svg': 'x' }, css: 'url(dummy-a.svg#a)' }, /"a\.svg"/],
])('refuses %s', async (_, content, message) => expectRefusal(await save(content), message));

test('a pre-save refusal returns the tree as received', async () => {
  const fontsPreSave = ({ fonts: { list } }) => ({ allow: false, reason: list.pop().family });
  const { body } = await save({ fonts }, { fontsPreSave });
  expect(body).toEqual({ rc: 0, rm: 'Inter', data: { fonts: tree() } });
  expect(verstka.requests).toEqual([]);
});

test('finalize can fail the save or replace the tree', async () => {
  const failed = await save({ fonts }, { fontsFinalize: () => false });
  expect(failed.body).toEqual({ rc: 0, rm: 'Operation failed', data: {} });
  const replaced = await save({ fonts }, { fontsFinalize: () => ({ success: true, fonts: {} }) });
  expect(replaced.body.data).toEqual({ fonts: {} });
});
