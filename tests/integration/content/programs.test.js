import { picture } from '../../support';
import { story, useDesk } from './support';

const { site, write, save, form, read, draft, status, history, edit } = useDesk();

const HTML = '<p>From a program</p>';
const put = (entry, data) => site.tokenApi.update(entry, data, { status: 'draft' });
const viaService = (entry, data) =>
  site.inside(
    (strapi, { contentType, documentId }, data) =>
      strapi.documents
        ? strapi.documents(contentType).update({ documentId, data })
        : strapi.entityService.update(contentType, documentId, { data }),
    entry,
    data,
  );

test.each([
  ['REST', put],
  ['the Document Service', viaService],
])('a program gets what it wrote through %s', async (_, update) => {
  const entry = await site.admin.create('article');
  await write(entry, 'body', 'Article');
  const stale = await form(entry);
  for (const body of [stale.body, '', null, HTML]) {
    await update(entry, { body });
    expect(await site.draft(entry)).toBe(body);
  }
  await site.admin.save(entry, stale);
  await edit(entry, { title: 'Renamed' });
  expect(await site.draft(entry)).toBe(HTML);
  expect(await status(entry)).toMatchObject({ content: 'text', hasHistory: true });
});

test("a program's HTML goes into history when a save replaces it, and can be restored", async () => {
  const entry = await site.admin.create('article');
  await put(entry, { body: HTML });
  const stale = await form(entry);
  await write(entry, 'body', 'Article');
  await site.admin.save(entry, stale);
  expect(await draft(entry)).toBe('Article');
  await site.admin.verstka.restore({
    ...entry,
    field: 'body',
    revision: (await history(entry))[1].id,
  });
  expect(await site.draft(entry)).toBe(HTML);
});

test('an article that is read and written back stays editable, and is stored without the host', async () => {
  const [entry, other] = [
    await site.admin.create('article', { blocks: [story('A')] }),
    await site.admin.create('article'),
  ];
  const session = await write(entry, 'blocks.0.body', 'Design', {
    media: { 'a.png': picture({ seed: 207 }) },
  });
  const [{ id: _, ...block }] = (await read(entry)).blocks;
  expect(block.body).toContain(site.url);

  await put(other, { body: block.body });
  expect(await site.draft(other)).toBe(block.body);
  expect((await viaService(other, { title: 'Stored' })).body).not.toContain(site.url);
  expect((await site.admin.open(other, 'body')).state).toEqual(session.state);

  await put(entry, { blocks: [story('New'), block] });
  await save(session, 'Still mine');
  expect(await draft(entry, 'blocks.1.body')).toBe('Still mine');
});

test("a program's change to an article is kept in history when the editor saves over it", async () => {
  const entry = await site.admin.create('article');
  const session = await write(entry, 'body', 'Tpyo');
  await put(entry, { body: (await site.draft(entry)).replace('Tpyo', 'Typo') });
  await edit(entry, { title: 'Renamed' });
  await save(session, 'Newer');
  await site.admin.verstka.restore({
    ...entry,
    field: 'body',
    revision: (await history(entry))[1].id,
  });
  expect(await draft(entry)).toBe('Typo');
});
