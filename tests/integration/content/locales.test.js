import { MAJOR, testOn5 } from '../../support';
import { story, textOf, useDesk } from './support';

const { site, write, save, form, read, draft, published, edit, history, fillFrom, newLocaleForm } =
  useDesk();

const SHARED = ['shared', 'promo.body', 'banners.0.body'];
const withShared = () =>
  site.admin.create('article', {
    promo: { heading: 'Promo' },
    banners: [{ heading: 'A' }, { heading: 'B' }],
  });
const sharedTexts = (entry) => Promise.all(SHARED.map((field) => draft(entry, field)));

test('each locale has its own article, editor state and history', async () => {
  const en = await site.admin.create('article');
  const ru = await site.admin.addLocale(en, 'ru');
  await write(en, 'body', 'Hello');
  expect((await site.admin.open(ru, 'body')).state).toBeUndefined();
  await write(ru, 'body', 'Привет');

  expect([await draft(en), await draft(ru)]).toEqual(['Hello', 'Привет']);
  expect((await site.admin.open(en, 'body')).state.text).toBe('Hello');
  expect((await site.admin.open({ ...en, locale: 'ru' }, 'body')).state.text).toBe('Привет');
  expect(await history(ru)).toHaveLength(1);
});

test('a save for a deleted locale is refused, and does not create it again', async () => {
  const en = await site.admin.create('article');
  const ru = await site.admin.addLocale(en, 'ru');
  const session = await site.admin.open(ru, 'body');
  await site.admin.delete(ru);
  const reason = MAJOR === 5 ? 'no "ru" locale' : 'entry was deleted';
  expect((await session.save({ text: 'Late' })).body).toMatchObject({
    rc: 0,
    rm: expect.stringContaining(reason),
  });
  expect([await read(ru), await draft(en)]).toEqual([null, null]);
});

test('fields and components that are not localized have one article and one history', async () => {
  const en = await withShared();
  const ru = await site.admin.addLocale(en, 'ru', await newLocaleForm(en, 'ru'));
  await site.admin.publish(en);
  for (const field of SHARED) {
    const fromEn = await site.admin.open(en, field);
    const fromRu = await write(ru, field, 'From ru');
    expect(fromRu.materialId).toBe(fromEn.materialId);
    expect(await draft(en, field)).toBe('From ru');
    await save(fromEn, 'From en');
    expect(await draft(ru, field)).toBe('From en');
    expect(await history(ru, field)).toHaveLength(2);
  }
  await edit(ru, { title: 'Заголовок' });
  expect(await sharedTexts(en)).toEqual(['From en', 'From en', 'From en']);
});

test('a shared article stays editable when the locale that it was made in is deleted', async () => {
  const en = await site.admin.create('article');
  const ru = await site.admin.addLocale(en, 'ru');
  await write(en, 'shared', 'Design');
  await site.admin.delete(en);
  const session = await site.admin.open(ru, 'shared');
  expect(session.state.text).toBe('Design');
  await save(session, 'Newer');
  expect(await history(ru, 'shared')).toHaveLength(2);
});

test("another locale's old form cannot undo a shared article", async () => {
  const en = await site.admin.create('article');
  const ru = await site.admin.addLocale(en, 'ru');
  const empty = await form(ru);
  const session = await write(en, 'shared', 'Old');
  const older = await form(ru);
  await save(session, 'Current');
  await site.admin.save(ru, empty);
  await site.admin.publish(ru, older);
  expect([await draft(en, 'shared'), await published(ru, 'shared')]).toEqual([
    'Current',
    'Current',
  ]);
});

test.each(['before', 'after'])(
  'a new locale whose form loaded %s the saves keeps shared articles',
  async (when) => {
    const en = await withShared();
    await site.admin.publish(en);
    const early = await newLocaleForm(en, 'de');
    for (const field of SHARED) await write(en, field, field);
    const prefilled = when === 'before' ? early : await newLocaleForm(en, 'de');
    expect(JSON.stringify(prefilled)).not.toContain('<article');

    const de = await site.admin.addLocale(en, 'de', prefilled);
    expect([await sharedTexts(en), await sharedTexts(de)]).toEqual([SHARED, SHARED]);
    expect((await read(de)).banners.map(({ heading }) => heading)).toEqual(['A', 'B']);
  },
);

test.each([
  ['reordered', (banners) => [...banners].reverse(), [null, 'For A']],
  ['deleted', (banners) => banners.slice(1), [null]],
])(
  "shared blocks %s in a new locale's form do not pass an article on",
  async (_, change, expected) => {
    const en = await withShared();
    await write(en, 'banners.0.body', 'For A');
    const filled = await fillFrom(en, 'de');
    const de = await site.admin.addLocale(en, 'de', { ...filled, banners: change(filled.banners) });
    expect((await read(de)).banners.map(({ body }) => textOf(body))).toEqual(expected);
  },
);

test.each(['a new', 'an existing'])('filling %s locale gives independent copies', async (kind) => {
  const en = await site.admin.create('article', { blocks: [story('A')] });
  const fields = ['body', 'blocks.0.body'];
  for (const field of fields) await write(en, field, 'Design');
  const shared = await write(en, 'shared', 'Old');
  let ru = kind === 'an existing' && (await site.admin.addLocale(en, 'ru'));
  if (ru) await write(ru, 'body', 'Replaced');

  const filled = await fillFrom(en, 'ru');
  expect(JSON.stringify(filled)).not.toContain('<article');
  await save(shared, 'Current');
  if (ru) await site.admin.save(ru, filled);
  else ru = await site.admin.addLocale(en, 'ru', filled);

  for (const field of fields) {
    const session = await site.admin.open(ru, field);
    expect(session.state.text).toBe('Design');
    await save(session, 'Перевод');
    expect([await draft(en, field), await draft(ru, field)]).toEqual(['Design', 'Перевод']);
  }
  expect(await draft(ru, 'shared')).toBe('Current');
  const kinds = (await history(ru)).map(({ kind }) => kind);
  expect(kinds).toEqual(kind === 'a new' ? ['save', 'copy'] : ['save', 'copy', 'save']);
});

testOn5('discarding a shared article takes it out of every locale', async () => {
  const en = await site.admin.create('article');
  const ru = await site.admin.addLocale(en, 'ru');
  const session = await write(en, 'shared', 'Live');
  await site.admin.publish(en);
  await save(session, 'Draft');
  expect(await published(en, 'shared')).toBe('Live');
  await site.admin.discard(en);
  await edit(ru, { title: 'Заголовок' });
  expect([await draft(en, 'shared'), await draft(ru, 'shared')]).toEqual(['Live', 'Live']);
});
