import { join } from 'node:path';
import { DATABASE, MAJOR, picture, START_TIMEOUT, startStrapi } from '../../support';
import { expectSaved, filesOf, historyOf, load, newArticle, urlIn } from './support';

// It costs four boots. SQLite shows that it works, and PostgreSQL that the engine may change.
const runsHere = MAJOR === 5 && DATABASE !== 'mariadb';

const rowIds = (site) =>
  site.inside(async (strapi) => {
    const uids = ['api::article.article', 'blocks.story', 'plugin::upload.file'];
    const firstRow = (uid) => strapi.db.query(uid).findOne({ orderBy: 'id' });
    return Promise.all(
      [...uids, 'plugin::verstka.revision'].map(async (uid) => (await firstRow(uid)).id),
    );
  });

const STORY = { __component: 'blocks.story' };

(runsHere ? describe : describe.skip)(
  'after strapi export and import into another database',
  () => {
    const media = { 'hill.png': picture(), 'lake.png': picture() };
    let source, site, entry, histories, fontsCss, sourceIds;
    const targets = () => ['body', 'blocks.1.body'].map((field) => ({ ...entry, field }));
    const historiesIn = (app) => Promise.all(targets().map((target) => historyOf(app, target)));
    const fontsCssOf = async (app) =>
      (await app.api.request('GET', '/verstka/fonts.css')).body.replaceAll(app.url, '');

    async function fillSource() {
      entry = await source.admin.create('article', { title: 'Hills', blocks: [STORY, STORY] });
      const [body, block] = targets();
      const session = await source.admin.open(body);
      await session.save({ text: 'Published 😀', media: { 'hill.png': media['hill.png'] } });
      await (await source.admin.open(block)).save({ text: 'In a block', media });
      await source.admin.publish(entry);
      await session.save({ text: 'Draft' });
      await source.sendFonts();
      histories = await historiesIn(source);
      fontsCss = await fontsCssOf(source);
      sourceIds = await rowIds(source);
    }

    beforeAll(async () => {
      source = await startStrapi({ database: 'sqlite', graphql: false });
      await fillSource();
      await source.app.stop();
      const file = join(source.app.layout.root, 'backup');
      await source.app.cli(['export', '--no-encrypt', '--no-compress', '--file', file]);

      site = await startStrapi({ graphql: false });
      // Uses up the first row ids.
      await site.admin.create('article', { blocks: [STORY] });
      await newArticle(site, { media: { 'gone.png': picture() } });
      await site.app.cli(['import', '--force', '--file', `${file}.tar`]);
    }, START_TIMEOUT);

    afterAll(() => Promise.all([source?.stop(), site?.stop()]));

    test('the row ids differ', async () => {
      for (const [index, id] of (await rowIds(site)).entries())
        expect(id).not.toBe(sourceIds[index]);
    });

    test("articles and fonts render from the new site's address", async () => {
      const { body, blocks } = await site.api.read(entry, { populate: 'blocks' });
      expect(body).toContain('Published 😀');
      const urls = [...blocks[1].body.matchAll(/<img src="([^"]+)"/g)].map(([, url]) => url);
      expect(urls.map((url) => new URL(url).origin)).toEqual([site.url, site.url]);
      expect(await Promise.all(urls.map(load))).toEqual(Object.values(media));
      expect(await fontsCssOf(site)).toBe(fontsCss);
    });

    test('histories are whole', async () => {
      expect(await historiesIn(site)).toEqual(histories);
      expect(histories.map(({ length }) => length)).toEqual([2, 1]);
    });

    test('articles reopen, and their next save reuses the imported files', async () => {
      const before = await filesOf(site);
      const sessions = [];
      for (const target of targets()) sessions.push(await site.admin.open(target));
      expect(sessions.map(({ state }) => state.text)).toEqual(['Draft', 'In a block']);

      for (const session of sessions) {
        const answer = expectSaved(await session.save({ text: 'After the move' }));
        expect(await load(urlIn(answer, 'hill.png'))).toEqual(media['hill.png']);
      }
      const { body, blocks } = await site.tokenApi.read(entry, {
        status: 'draft',
        populate: 'blocks',
      });
      for (const html of [body, blocks[1].body]) expect(html).toContain('After the move');
      expect(await filesOf(site)).toEqual(before);
    });
  },
);
