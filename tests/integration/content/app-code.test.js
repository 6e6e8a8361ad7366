import { testOn5 } from '../../support';
import { useDesk } from './support';

/** Runs in the app. An entry's title says what the app's code does with its write. */
const app = {
  register({ strapi }) {
    strapi.documents?.use(async ({ uid, action, params }, next) => {
      const [command, documentId] = (action === 'update' && params.data.title?.split(' ')) || [];
      if (command === 'before')
        await strapi.documents(uid).update({ documentId, data: { body: null } });
      if (command === 'tidy' && params.data.body)
        params.data.body = params.data.body.replace('[[', '«');
      return next();
    });
  },
  bootstrap({ strapi }) {
    const uid = 'api::article.article';
    const update = (id, data) =>
      strapi.documents
        ? strapi.documents(uid).update({ documentId: id, data })
        : strapi.entityService.update(uid, id, { data });
    strapi.db.lifecycles.subscribe({
      models: [uid],
      beforeUpdate({ params: { data } }) {
        if (data.body?.includes('Forbidden')) throw new Error('The app refuses this word');
        if (data.body) data.notes = `Saw ${data.body.slice(0, 8)}`;
      },
      async afterUpdate({ params: { data } }) {
        const [command, id] = data.title?.split(' ') ?? [];
        if (command === 'after') await update(id, { body: 'From a lifecycle' });
      },
    });
  },
};

const source = `module.exports = { ${app.register}, ${app.bootstrap} };`;
const { site, write, save, draft, edit, history } = useDesk({
  graphql: false,
  files: { 'src/index.js': source },
});

async function withArticle() {
  const entry = await site.admin.create('article');
  return [entry, await write(entry, 'body', 'Article')];
}

test("the app's lifecycles see a save's HTML, and never a stand-in", async () => {
  const [entry] = await withArticle();
  await edit(entry, { title: 'Renamed' });
  expect([await draft(entry), await draft(entry, 'notes')]).toEqual(['Article', 'Saw <article']);
});

test('a lifecycle that throws fails the save as a whole', async () => {
  const [entry, session] = await withArticle();
  const { status, body } = await session.save({ text: 'Forbidden' });
  expect([status, body.message]).toEqual([
    500,
    expect.stringContaining('The app refuses this word'),
  ]);
  expect(await history(entry)).toHaveLength(1);
  expect(await draft(entry)).toBe('Article');
  await save(session, 'Allowed');
});

test("a lifecycle that writes during a form's save gets what it wrote", async () => {
  const [[entry], [other]] = [await withArticle(), await withArticle()];
  await edit(entry, { title: `after ${other.documentId}` });
  expect([await draft(entry), await draft(other)]).toEqual(['Article', 'From a lifecycle']);
});

testOn5("a document middleware's own write is not taken for the form", async () => {
  const [[entry], [other]] = [await withArticle(), await withArticle()];
  await edit(entry, { title: `before ${other.documentId}` });
  expect([await draft(entry), await draft(other)]).toEqual(['Article', null]);
});

testOn5('a document middleware that rewrites text cannot damage a stand-in', async () => {
  const [entry] = await withArticle();
  await edit(entry, { title: 'tidy' });
  expect([await draft(entry), await draft(entry, 'title')]).toEqual(['Article', 'tidy']);
});
