import path from 'node:path';
import { MAJOR, picture, START_TIMEOUT, startStrapi } from '../../support';

const describeOn4 = MAJOR === 4 ? describe : describe.skip;
const hill = picture({ seed: 1 });

/** Each article is saved twice, and its second save names it. */
async function write(site, entry, field, text) {
  const session = await site.admin.open(entry, field);
  await session.save({ text: `First ${text}`, media: { 'hill.png': hill } });
  expect((await session.save({ text })).body.rc).toBe(1);
  return session;
}

async function writeArticles(site) {
  // Leaves a gap in the ids, so that an import numbers the entries anew.
  await site.admin.delete(await site.admin.create('article', { title: 'Gap' }));
  const blocks = [{ __component: 'blocks.quote' }, { __component: 'blocks.story' }];
  const first = await site.admin.create('article', { title: 'First', blocks });
  const russian = await site.admin.addLocale(first, 'ru', { title: 'Первая' });
  const second = await site.admin.create('article', { title: 'Second' });
  const open = await write(site, first, 'body', 'first body');
  await write(site, first, 'blocks.1.body', 'first block');
  await write(site, russian, 'body', 'первая статья');
  await write(site, russian, 'shared', 'shared part');
  await write(site, second, 'body', 'second body');
  await site.admin.clone(second, { ...(await site.admin.form(second)), title: 'Copy' });
  await site.admin.publish(first);
  return { open, second };
}

const ARTICLES = [
  ['First', 'body', 'first body'],
  ['First', 'blocks.1.body', 'first block'],
  ['First', 'shared', 'shared part'],
  ['Первая', 'body', 'первая статья'],
  ['Second', 'body', 'second body'],
];

async function entryTitled(site, title) {
  const contentType = 'api::article.article';
  const { id, documentId, locale } = await site.inside(
    (strapi, uid, where) => strapi.db.query(uid).findOne({ where }),
    contentType,
    { title },
  );
  return { contentType, documentId: documentId ?? String(id), locale };
}

async function expectArticlesWhole(site) {
  for (const [title, field, text] of ARTICLES) {
    const target = { ...(await entryTitled(site, title)), field };
    const { revisions } = await site.admin.verstka.revisions(target);
    expect([title, field, revisions.map(({ kind, current }) => [kind, current])]).toEqual([
      title,
      field,
      [
        ['save', true],
        ['save', false],
      ],
    ]);
    const session = await site.admin.open(target);
    expect(JSON.stringify(session.state)).toContain(text);
    const served = await fetch(session.state.assets['hill.png'].clientUrl);
    expect(Buffer.from(await served.arrayBuffer()).equals(hill)).toBe(true);
  }
  const copy = { ...(await entryTitled(site, 'Copy')), field: 'body' };
  expect((await site.admin.verstka.revisions(copy)).revisions).toMatchObject([{ kind: 'copy' }]);
  expect((await site.api.read(await entryTitled(site, 'First'))).body).toContain('first body');
}

describeOn4('articles made on Strapi 4', () => {
  const sites = [];
  const start = async () => sites[sites.push(await startStrapi()) - 1];
  let site, open, second;

  beforeAll(async () => {
    site = await start();
    ({ open, second } = await writeArticles(site));
  }, START_TIMEOUT);
  afterAll(() => Promise.all(sites.map((started) => started.stop())));

  test(
    'keep their state and history through export and import, which change row ids',
    async () => {
      const file = path.join(site.app.layout.root, 'backup');
      await site.app.cli(['export', '--no-encrypt', '--no-compress', '--file', file]);
      const other = await start();
      await other.app.stop();
      await other.app.cli(['import', '--force', '--file', `${file}.tar`]);
      await other.restart();

      expect((await entryTitled(other, 'Second')).documentId).not.toBe(second.documentId);
      await expectArticlesWhole(other);
    },
    START_TIMEOUT,
  );

  test(
    'open after the database is upgraded to Strapi 5, and an open editor can still save',
    async () => {
      await site.admin.verstka.updateSettings({ keepRevisions: 7 });
      await site.restart({ major: 5 });
      site.admin = await site.createAdmin();

      const first = await entryTitled(site, 'First');
      expect(first.documentId).toMatch(/^[a-z0-9]{24}$/);
      await expectArticlesWhole(site);
      expect((await site.admin.verstka.settings()).keepRevisions).toBe(7);

      expect((await open.save({ text: 'after the upgrade' })).body.rc).toBe(1);
      expect((await site.admin.open(first, 'body')).materialId).toBe(open.materialId);
      expect((await site.api.read(first)).body).toContain('first body');
      await site.admin.publish(first);
      expect((await site.api.read(first)).body).toContain('after the upgrade');
    },
    START_TIMEOUT,
  );
});
