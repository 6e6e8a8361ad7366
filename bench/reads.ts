import { articleZip, newPictures } from './fixtures';
import { medians, ratio, timed, type Case } from './measure';
import { Rig } from './rig';

const PAGE = 25;

/** Publishes the article, and a note with the HTML that a website gets for it. */
async function addPair(rig: Rig, archive: Buffer): Promise<void> {
  const documentId = await rig.create('article');
  await rig.save(archive, await rig.open(documentId));
  const actions = `/content-manager/collection-types/api::article.article/${documentId}/actions`;
  await rig.request('POST', `${actions}/publish`, {});
  const { data } = JSON.parse(String(await rig.request('GET', `/api/articles/${documentId}`)));
  // Without its marker, the plugin leaves it alone.
  const body = data.body.replace('<!--verstka:', '<!--control:');
  const notes = '/content-manager/collection-types/api::note.note';
  await rig.request('POST', `${notes}/actions/publish`, { title: 'note', body });
}

export const reads: Case = () =>
  Rig.use(async (rig) => {
    const media = await newPictures(20, 20_000);
    for (let n = 0; n < PAGE; n += 1)
      await addPair(rig, await articleZip(media, { htmlBytes: 100_000 }));
    const page = (type: string) => () => timed(() => rig.request('GET', `/api/${type}`));
    const { articles, notes } = await medians(300, {
      articles: page('articles'),
      notes: page('notes'),
    });
    const name = 'REST, 25 articles of 100 kB with 20 pictures / plain rich text';
    return [ratio(name, articles, notes, { atMost: 1.15 })];
  });

type Counted = typeof globalThis & { queries: number };

/** The queries of creating, saving, publishing and reading an entry that has no Verstka field. */
async function queriesOfNote(rig: Rig): Promise<number> {
  const route = '/content-manager/collection-types/api::note.note';
  const count = () => rig.app.main.inside(() => (globalThis as Counted).queries);
  await rig.app.main.inside((strapi) => {
    const counted = Object.assign(globalThis, { queries: 0 });
    // Only those that a request causes: the plugin also rereads its settings every few seconds.
    strapi.db.connection.on('query', () => strapi.requestContext.get() && (counted.queries += 1));
  });
  const documentId = await rig.create('note');
  await rig.request('PUT', `${route}/${documentId}`, { body: 'Text' });
  await rig.request('POST', `${route}/${documentId}/actions/publish`, { body: 'More text' });
  await rig.request('GET', `${route}/${documentId}`);
  await rig.request('GET', '/api/notes');
  return count();
}

export const queries: Case = async () => {
  const without = await Rig.use(queriesOfNote, false);
  const withPlugin = await Rig.use(queriesOfNote);
  return [
    {
      name: 'Added queries for an entry with no Verstka field',
      detail: `${withPlugin} with the plugin, ${without} without`,
      value: withPlugin - without,
      unit: '',
      mark: { atMost: 0 },
    },
  ];
};
