import { picture } from '../../support';
import { refusal, useDesk } from './support';

const { site, write, save, draft, status, history, later } = useDesk();

const HOUR = 60 * 60 * 1000;
const restore = (entry, revision) =>
  site.admin.verstka.restore({ ...entry, field: 'body', revision });

let colleague;
beforeAll(async () => {
  colleague = await site.createAdmin({ firstname: 'Анна', lastname: "O'Neil" });
});

test('when two people save, the later save is current and both are in history', async () => {
  const entry = await site.admin.create('article');
  const [mine, theirs] = [
    await site.admin.open(entry, 'body'),
    await colleague.open(entry, 'body'),
  ];
  const photo = picture({ seed: 208 });
  await save(theirs, 'Theirs', { media: { 'a.png': photo } });
  await save(mine, '', { html: '<p>Моё</p>' });

  const [newer, older] = await history(entry);
  expect(newer).toMatchObject({
    kind: 'save',
    current: true,
    author: { email: site.admin.email },
    size: 13,
    fileCount: 0,
  });
  expect(older).toMatchObject({
    current: false,
    author: { name: "Анна O'Neil", email: colleague.email },
    fileCount: 1,
  });
  expect(older.size).toBeGreaterThan(photo.length);
  expect(Date.parse(older.savedAt)).toBeLessThan(Date.parse(newer.savedAt));
  expect(await draft(entry)).toContain('<p>Моё</p>');
});

test('the status warns of someone else who opened this article in the last hour', async () => {
  const entry = await site.admin.create('article');
  await site.admin.open(entry, 'body');
  expect((await status(entry)).otherEditor).toBeNull();
  await colleague.open(entry, 'body');
  await site.admin.open(entry, 'body');
  expect((await status(entry)).otherEditor).toMatchObject({ email: colleague.email });
  expect((await status(entry, 'teaser')).otherEditor).toBeNull();
  expect((await later(HOUR, () => status(entry))).otherEditor).toBeNull();
});

test('a restore is a new revision, with the old HTML, editor state and pictures', async () => {
  const entry = await site.admin.create('article');
  const session = await write(entry, 'body', 'First', {
    admin: colleague,
    media: { 'a.png': picture({ seed: 209 }) },
  });
  const { state } = session;
  await save(session, 'Second', { remove: ['a.png'] });

  const { revision } = await restore(entry, (await history(entry))[1].id);
  expect(revision).toMatchObject({
    kind: 'restore',
    author: { email: site.admin.email },
    fileCount: 1,
  });
  expect((await history(entry)).map(({ current }) => current)).toEqual([true, false, false]);
  expect(await draft(entry)).toBe('First');
  expect((await site.admin.open(entry, 'body')).state).toEqual(state);
});

test('a removed article stays in history, and the editor opens empty', async () => {
  const entry = await site.admin.create('article');
  await write(entry, 'body', 'Article');
  const removed = await site.admin.verstka.remove({ ...entry, field: 'body' });
  expect(removed).toMatchObject({ content: 'empty', formValue: null, hasHistory: true });
  expect([await draft(entry), (await site.admin.open(entry, 'body')).state]).toEqual([
    null,
    undefined,
  ]);
  await restore(entry, (await history(entry))[0].id);
  expect(await draft(entry)).toBe('Article');
});

test('a removed copy stays in the history of the copy', async () => {
  const source = await site.admin.create('report');
  await write(source, 'body', 'Design');
  const copy = await site.admin.clone(source);
  await site.admin.verstka.remove({ ...copy, field: 'body' });
  await restore(copy, (await history(copy))[0].id);
  expect((await site.admin.open(copy, 'body')).state.text).toBe('Design');
});

test("another article's revision can be neither restored nor previewed", async () => {
  const entry = await site.admin.create('article');
  await write(entry, 'teaser', 'Elsewhere');
  const request = { ...entry, field: 'body', revision: (await history(entry, 'teaser'))[0].id };
  for (const action of ['restore', 'preview']) {
    await expect(site.admin.verstka[action](request)).rejects.toMatchObject(
      refusal(404, 'revision_not_found'),
    );
  }
});
