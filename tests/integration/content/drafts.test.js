import { can, picture, testOn5 } from '../../support';
import { story, testOn4, useDesk } from './support';

const { site, write, save, read, draft, published, status, history, edit } = useDesk();

let writer;
beforeAll(async () => {
  writer = await site.createAdmin({
    permissions: ['article', 'report'].flatMap((type) => can(['read', 'update'], type)),
  });
});

test('a save changes its own field alone, in the name of the admin who opened the editor', async () => {
  const [category, other] = [
    await site.admin.create('category'),
    await site.admin.create('article'),
  ];
  await write(other, 'body', 'Other', { media: { 'cover.png': picture({ seed: 203 }) } });
  const [file] = (await site.admin.request('GET', '/upload/files')).body.results;
  const link = async (entry) => ({ connect: [{ id: (await site.admin.form(entry)).id }] });
  const entry = await site.admin.create('article', {
    title: 'Title',
    notes: 'Notes',
    cover: file.id,
    category: await link(category),
    related: await link(other),
    lead: { heading: 'Lead' },
    blocks: [{ __component: 'blocks.quote', text: 'Quote' }, story('Target'), story('Neighbour')],
  });
  const ru = await site.admin.addLocale(entry, 'ru', { title: 'Заголовок' });
  await write(entry, 'blocks.2.body', 'Neighbour');
  const load = (ref) => site.tokenApi.read(ref, { status: 'draft', populate: '*' });
  const [before, ruBefore] = [await load(entry), await read(ru)];
  expect([before.cover.id, before.category.documentId, before.related.length]).toEqual([
    file.id,
    category.documentId,
    1,
  ]);

  await write(entry, 'blocks.1.body', 'New', { admin: writer });
  const changed = { updatedAt: expect.any(String), localizations: expect.any(Array) };
  before.blocks[1].body = expect.stringContaining('<p>New</p>');
  expect(await load(entry)).toEqual({ ...before, ...changed });
  expect(await read(ru)).toEqual({ ...ruBefore, updatedAt: expect.any(String) });
  expect((await site.admin.form(entry)).updatedBy.id).toBe(writer.id);
});

testOn5('opening changes nothing, and a save makes the entry Modified but not public', async () => {
  const entry = await site.admin.create('article', { blocks: [story('A')] });
  await write(entry, 'body', 'Live');
  await site.admin.publish(entry);
  const live = await read(entry, 'published');

  const sessions = [
    await site.admin.open(entry, 'blocks.0.body'),
    await site.admin.open(entry, 'body'),
  ];
  expect(await site.admin.form(entry)).toMatchObject({
    status: 'published',
    blocks: [{ body: null }],
  });
  for (const session of sessions) await save(session, 'Draft');
  expect((await site.admin.form(entry)).status).toBe('modified');
  expect(await read(entry, 'published')).toEqual(live);
});

testOn5(
  'Discard goes back to the published article, pictures included, and the editor opens that',
  async () => {
    const entry = await site.admin.create('article', { blocks: [story('A')] });
    const [old, replacement] = [picture({ seed: 204 }), picture({ seed: 205 })];
    for (const field of ['body', 'blocks.0.body']) {
      const session = await write(entry, field, 'Live', { media: { 'a.png': old } });
      await site.admin.publish(entry);
      await save(session, 'Draft', { media: { 'a.png': replacement } });
      await site.admin.discard(entry);

      expect(await draft(entry, field)).toBe('Live');
      const { state, materialId } = await site.admin.open(entry, field);
      expect([state.text, materialId]).toEqual(['Live', session.materialId]);
      const served = await (await fetch(state.assets['a.png'].clientUrl)).arrayBuffer();
      expect(Buffer.from(served).equals(old)).toBe(true);
      expect(await history(entry, field)).toMatchObject([
        { current: false, published: false },
        { current: true, published: true },
      ]);
    }
  },
);

testOn4('a save to a published entry goes live, and the status says so beforehand', async () => {
  const entry = await site.admin.create('article');
  const session = await write(entry, 'body', 'Draft');
  expect(await read(entry, 'published')).toBeNull();
  await site.admin.publish(entry);
  expect((await status(entry)).saveMode).toBe('live');
  await save(session, 'Live');
  expect(await published(entry)).toBe('Live');
});

test('on a type without draft and publish, saves go live and the status says so', async () => {
  const entry = await site.admin.create('page', { title: 'About' });
  expect((await status(entry)).saveMode).toBe('live');
  await write(entry, 'body', 'Live');
  await edit(entry, { title: 'About us' });
  expect(await published(entry)).toBe('Live');
});

describe('publishOnSave', () => {
  beforeAll(() => site.admin.verstka.updateSettings({ publishOnSave: true }));

  test('publishes the whole draft of that locale', async () => {
    const entry = await site.admin.create('article', { title: 'Pending' });
    const ru = await site.admin.addLocale(entry, 'ru');
    expect((await status(entry)).saveMode).toBe('publish');
    const session = await write(entry, 'body', 'One');
    await save(session, 'Two');
    expect([await published(entry), await published(entry, 'title')]).toEqual(['Two', 'Pending']);
    expect(await read(ru, 'published')).toBeNull();
  });

  test('leaves a draft, and says why, when the admin may not publish', async () => {
    const entry = await site.admin.create('article');
    expect((await status(entry, 'body', writer)).saveMode).toBe('draft');
    const { rm } = await save(await writer.open(entry, 'body'), 'Draft');
    expect(rm).toContain('you may not publish');
    expect([await draft(entry), await read(entry, 'published')]).toEqual(['Draft', null]);
  });

  test('keeps the save when the rest of the draft is not valid', async () => {
    const entry = await site.admin.create('report', { long: 'Too short' });
    const { rm } = await save(await site.admin.open(entry, 'body'), 'Draft');
    expect(rm).toMatch(/not published: long must be at least 300/);
    expect([await draft(entry), await read(entry, 'published')]).toEqual(['Draft', null]);
  });
});
