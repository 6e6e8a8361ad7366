import { DATABASE, picture, useStrapi } from '../../support';
import { articleOf, expectSaved, filesOf, libraryRow, newArticle, urlIn } from './support';

const site = useStrapi();
const ODD = `👩‍👩‍👧 𝒳 ё 漢 ع \u202e \u2028 \ufeff \uffff e\u0301 \x1a\x7f\r\n\t \\ \\0 ' " \` ? ?? :name $1 $& %_ --`;

test('odd characters survive in the article, the state and the names of files', async () => {
  const name = '😀 𝒳.png';
  const state = { z: ODD, [ODD]: ['\0', '\ud83d', 1e21, 0.1], a: null };
  const html = `<p>${ODD}\0</p><img src="dummy-${name}">`;
  const { target, answer } = await newArticle(site, { html, state, media: { [name]: picture() } });

  const saved = await articleOf(site, target);
  // PostgreSQL cannot store NUL, and a browser shows it as U+FFFD.
  expect(saved.body).toContain(`<p>${ODD}\ufffd</p>`);
  expect(saved.state).toMatchObject(state);
  expect(JSON.stringify(saved.state)).toBe(JSON.stringify(answer.body.data.vms_json));
  expect((await libraryRow(site, urlIn(answer, name))).name).toBe(name);
});

describe('a large article', () => {
  const MB = 1_000_000;

  async function expectStored(html, state) {
    const { entry, target } = await newArticle(site, { html, state });
    const saved = await articleOf(site, target);
    await site.admin.delete(entry);
    expect(saved.body.startsWith(html)).toBe(true);
    expect(saved.state.filler === state.filler).toBe(true);
  }

  test('is stored whole', () => expectStored('я'.repeat(MB), { filler: '"'.repeat(MB) }));

  (DATABASE === 'mariadb' ? test : test.skip)('is refused past max_allowed_packet', async () => {
    const [[{ size }]] = await site.inside((strapi) =>
      strapi.db.connection.raw('select @@max_allowed_packet as size'),
    );
    const { target, session } = await newArticle(site, { text: 'Old' });
    const before = [await articleOf(site, target), await filesOf(site)];
    // Only the escaping of the quotes takes it past the limit.
    const filler = 'x'.repeat(size / 2);
    const html = "'".repeat(size / 4);

    const { body } = await session.save({ html, state: { filler }, media: { 'a.png': picture() } });
    expect(body).toMatchObject({ rc: 0, rm: expect.stringContaining('max_allowed_packet') });
    expect([await articleOf(site, target), await filesOf(site)]).toEqual(before);
    await expectStored(html.slice(20_000), { filler });
  });
});

/** Runs in Strapi: whether the database can answer each statement without reading a whole table. */
function explain(strapi, statements) {
  const { client } = strapi.db.dialect;
  return strapi.db.connection.transaction(async (trx) => {
    // Small tables are cheaper to scan. What remains are bitmap scans, which need a condition.
    if (client === 'postgres') {
      await trx.raw('set local enable_seqscan = off; set local enable_indexscan = off');
    }
    const plans = [];
    for (const { sql, bindings } of statements) {
      const verb = client === 'sqlite' ? 'explain query plan' : 'explain';
      const plan = await trx.raw(`${verb} ${sql.replace(/\$\d+/g, '?')}`, bindings);
      const isIndexed = {
        sqlite: () => plan.every(({ detail }) => !detail.startsWith('SCAN')),
        postgres: () => /Index Cond/.test(JSON.stringify(plan.rows)),
        mysql: () => plan[0].every((step) => step.possible_keys || !step.table),
      }[client]();
      plans.push({ sql, isIndexed });
    }
    return plans;
  });
}

test('every look-up of saving, opening and showing the history has an index', async () => {
  await site.inside((strapi) => {
    const statements = [];
    const record = ({ sql, bindings }) => statements.push({ sql, bindings });
    strapi.db.connection.on('query', record);
    globalThis.takeStatements = () => strapi.db.connection.off('query', record) && statements;
  });
  const { target, session } = await newArticle(site, { media: { 'a.png': picture() } });
  expectSaved(await session.save({ media: { 'b.png': picture() } }));
  expectSaved(await session.save({ earlierFiles: 'placeholders' }));
  await articleOf(site, target);
  await site.admin.verstka.status(target);
  const lookups = (await site.inside(() => globalThis.takeStatements())).filter(({ sql }) =>
    /^(select|update|delete) .*(verstka_\w+s\b|\.[`"]hash[`"] in)/.test(sql),
  );

  const plans = await site.inside(explain, lookups);
  expect(plans.filter(({ isIndexed }) => !isIndexed)).toEqual([]);
  const tables = plans.map(({ sql }) => sql.match(/(?:verstka_\w+s|files)\b/)[0]);
  const own = ['callbacks', 'files', 'materials', 'receipts', 'revisions'];
  expect(tables).toEqual(
    expect.arrayContaining(['files', ...own.map((name) => `verstka_${name}`)]),
  );
  const [control] = await site.inside(explain, [
    { sql: 'select id from verstka_files where ext = ?', bindings: ['.png'] },
  ]);
  expect(control.isIndexed).toBe(false);
});

test.each([
  ['material', 'uuid'],
  ['revision', 'uuid'],
  ['receipt', 'address'],
  ['file', 'key'],
  ['file', 'content'],
  ['record', 'name'],
])('the database refuses a second %s with the same %s', async (type, column) => {
  const insertTwins = (strapi, uid, row) => strapi.db.query(uid).createMany({ data: [row, row] });
  const inserting = site.inside(insertTwins, `plugin::verstka.${type}`, { [column]: 'twin' });
  await expect(inserting).rejects.toThrow(/unique|duplicate/i);
});
