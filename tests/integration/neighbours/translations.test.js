import { MAJOR } from '../../support';
import { story, textOf, useDesk } from '../content/support';

const { site, write, read, draft } = useDesk();

/** The write that Strapi's AI localizations make: no ids in blocks, and no fields asked for. */
const translate = ({ contentType, documentId, locale }, data, params = { fields: [] }) =>
  site.inside((strapi, uid, all) => strapi.documents(uid).update(all), contentType, {
    documentId,
    locale,
    data,
    ...params,
  });

(MAJOR === 5 ? describe : describe.skip)('a translation of the default locale', () => {
  let en, ru, translated;
  beforeEach(async () => {
    en = await site.admin.create('article', { title: 'Hills', blocks: [story('Story')] });
    ru = await site.admin.addLocale(en, 'ru', { blocks: [story('Старый')] });
    for (const field of ['body', 'blocks.0.body']) {
      await write(en, field, 'English');
      await write(ru, field, 'Свой');
    }
    translated = (await site.draft(en)).replace('English', 'Перевод');
  });

  const blocksOf = async (entry) =>
    (await read(entry)).blocks.map(({ heading, body }) => [heading, textOf(body)]);

  test.each([
    ['with its marker', (html) => html],
    ['without its marker', (html) => html.split('<!--')[0]],
    ['as nothing', () => null],
  ])('%s keeps the designed articles, and changes the rest', async (_, spoil) => {
    const body = spoil(translated);
    await translate(ru, { title: 'Холмы', body, blocks: [{ ...story('Новый'), body }] });
    expect([await draft(ru, 'title'), await draft(ru)]).toEqual(['Холмы', 'Свой']);
    expect(await blocksOf(ru)).toEqual([['Новый', 'Свой']]);
    expect((await site.admin.open(ru, 'blocks.0.body')).state.text).toBe('Свой');
  });

  test('with other blocks leaves the whole zone', async () => {
    await translate(ru, { title: 'Холмы', blocks: [story('Первый'), story('Второй')] });
    expect([await draft(ru, 'title'), await blocksOf(ru)]).toEqual(['Холмы', [['Старый', 'Свой']]]);
  });

  test('fills a locale that has no article of its own, again and again', async () => {
    const de = { ...en, locale: 'de' };
    for (const word of ['Erst', 'Dann']) {
      await translate(de, { body: translated.replace('Перевод', word) });
      expect(await draft(de)).toBe(word);
    }
  });

  test("by any other program is known by the source's marker", async () => {
    await translate(ru, { title: 'Холмы', body: translated }, {});
    expect([await draft(ru, 'title'), await draft(ru)]).toEqual(['Холмы', 'Свой']);
  });

  test("is not mistaken for a program's own writes", async () => {
    await translate(ru, { body: (await site.draft(ru)).replace('Свой', 'Правка') });
    expect(await draft(ru)).toBe('Правка');
    await site.tokenApi.update(ru, { body: await site.draft(en) });
    expect(await draft(ru)).toBe('English');
    await translate(en, { body: 'Text' });
    expect(await draft(en)).toBe('Text');
  });
});
