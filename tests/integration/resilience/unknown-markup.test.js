import { fontFiles, picture, useStrapi, zip } from '../../support';
import { expectSaved, filesOf, load, newArticle, urlIn, withPictures } from './support';

const site = useStrapi();
const lastActivity = async () => (await site.admin.verstka.activity({ pageSize: 1 })).results[0];

test('a placeholder is replaced wherever it stands, and its URL is delivered there', async () => {
  const page = (url) =>
    `<div>{"src":"${url}"}</div><p style="--src: ${url};--next:${url}">${url}</p><!--${url}-->`;
  const media = { 'a.jpg': picture() };
  const { entry, session, answer } = await newArticle(site, { html: page('dummy-a.jpg'), media });
  const delivered = page(urlIn(answer, 'a.jpg'));
  expect(answer.body.rm).toBe('Saved successfully');
  expect(await site.draft(entry)).toContain(delivered);

  // What comes back by URL is stored without the host again.
  expectSaved(await session.save({ html: delivered }));
  await site.admin.verstka.updateSettings({ publicUrl: 'https://moved.example' });
  expect(await site.draft(entry)).toContain(
    delivered.replaceAll(site.url, 'https://moved.example'),
  );
  await site.resetSettings();
});

test('a placeholder that is left is named in the answer, the field and both logs', async () => {
  const html = '<div>{"src":"dummy-gone.jpg"}</div> dummy-b.heic <img src="../dummy-a.jpg">';
  const { target, answer } = await newArticle(site, { html, media: { 'a.jpg': picture() } });
  const note = 'Missing files: "gone.jpg", "b.heic", "a.jpg"';
  expect(answer.body.rm).toBe(`Saved successfully. ${note}`);
  const { revision } = await site.admin.verstka.status(target);
  expect(revision.missingFiles).toEqual(['gone.jpg', 'b.heic', 'a.jpg']);
  expect((await lastActivity()).reason).toContain(note);
  expect(site.logs).toContain(note);
});

test('a file of a type that is not allowed is skipped and named, if only the state lists it', async () => {
  const before = await filesOf(site);
  const media = { 'a.heic': 'heic', 'b.png': picture() };
  const { entry, answer } = await newArticle(site, { html: '<img src="dummy-b.png">', media });
  const message = 'Saved successfully. Skipped files of a type that is not allowed: "a.heic"';
  expect([answer.body.rm, (await lastActivity()).reason]).toEqual([message, message]);
  expect(await site.draft(entry)).toContain(urlIn(answer, 'b.png'));
  expect(await filesOf(site)).toEqual(withPictures(before, [urlIn(answer, 'b.png')]));
});

describe('a fonts tree of another shape', () => {
  const [font] = Object.values(fontFiles('Lora'));
  const family = (files) => ({ family: 'Odd', id: 3, variants: [{ id: 4, files }] });
  const urlsIn = (tree) => JSON.stringify(tree).match(/http[^"]+\.woff2/g);

  async function send(fonts, name, members) {
    const bytes = Buffer.concat([font, Buffer.from(name)]);
    const archive = await zip({ [`vms_fonts/${name}`]: bytes, ...members });
    const delivery = await site.simulator.prepareFonts({ callbackUrl: site.callbackUrl, archive });
    const { body } = expectSaved(await delivery.send({ body: { fonts } }));
    expect(body.rm).toBe('Fonts saved successfully');
    const css = (await site.api.request('GET', '/verstka/fonts.css')).body;
    return { bytes, css, tree: body.data.fonts };
  }

  test.each([
    ['numeric ids', '17.woff2', { css: { id: 1 }, list: [family({ woff2: { id: 17 } })] }],
    ['files as a list', 'List.woff2', { list: [null, family([{ id: 'List.woff2' }, 7])] }],
    ['families by name', 'Map.woff2', { css: 'x', list: { Odd: family([{ id: 'Map.woff2' }]) } }],
    ['a bare list', 'Bare.woff2', [family({ woff2: { id: 'Bare.woff2' } })]],
  ])('with %s gets its URLs and a stylesheet', async (_, name, fonts) => {
    const { bytes, css, tree } = await send(fonts, name);
    const [url] = urlsIn(tree);
    expect(await load(url)).toEqual(bytes);
    expect(css).toContain(`font-family: "Odd"; src: url("${url}")`);
  });

  test.each([[{ list: 'Odd' }], ['Odd'], [7]])('%j leaves it to the stylesheet', async (fonts) => {
    const stylesheet = '@font-face { font-family: Own; src: url(dummy-Own.woff2) }';
    const { bytes, css } = await send(fonts, 'Own.woff2', { 'vms_fonts.css': stylesheet });
    expect(await load(/url\((.+)\)/.exec(css)[1])).toEqual(bytes);
  });
});
