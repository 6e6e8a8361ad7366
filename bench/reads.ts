import { setTimeout as sleep } from 'node:timers/promises';
import { articleZip, newPictures } from './fixtures';
import { median, medians, ratio, sizeRatio, timed, type Case } from './measure';
import { Rig, routeOf } from './rig';

const PAGE = 25;

/** Publishes the article, and a note with the HTML that a website gets for it. */
async function addPair(rig: Rig, archive: Buffer): Promise<void> {
  const documentId = await rig.create('article');
  await rig.save(archive, await rig.open(documentId));
  await rig.publish('article', documentId);
  const { data } = JSON.parse(String(await rig.request('GET', `/api/articles/${documentId}`)));
  // Without its marker, the plugin leaves it alone.
  const body = data.body.replace('<!--verstka:', '<!--control:');
  await rig.request('POST', `${routeOf('note')}/actions/publish`, { title: 'note', body });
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

const TEASERS =
  'fields[0]=title&fields[1]=excerpt&fields[2]=readingMinutes&populate[cover][fields][0]=url';

export const teasers: Case = () =>
  Rig.use(async (rig) => {
    const media = await newPictures(20, 100_000);
    for (let n = 0; n < PAGE; n += 1) {
      const archive = await articleZip(media, { htmlBytes: 100_000 });
      const documentId = await rig.create('feature');
      await rig.save(archive, await rig.open(documentId, 'feature'));
      await rig.publish('feature', documentId);
    }
    const short = await rig.request('GET', `/api/features?${TEASERS}`);
    const whole = await rig.request('GET', '/api/features?fields[0]=title&fields[1]=body');
    const { data } = JSON.parse(String(short)) as { data: Record<string, unknown>[] };
    if (data.filter(({ excerpt, cover }) => excerpt && cover).length < PAGE) {
      throw new Error('Some teasers have no excerpt or cover.');
    }
    const name = '25 articles of 100 kB / their teasers, in bytes';
    return [sizeRatio(name, whole.length, short.length, { atLeast: 100 })];
  });

const picturesWaiting = (rig: Rig): Promise<number> =>
  rig.app.main.inside((strapi) =>
    strapi.db.query('plugin::verstka.file').count({ where: { sizes: null } }),
  );

export const sizing: Case = () =>
  Rig.use(async (rig) => {
    const media = await newPictures(20, 20_000);
    for (let n = 0; n < PAGE; n += 1) await addPair(rig, await articleZip(media));
    const read = () => timed(() => rig.request('GET', '/api/articles'));
    const idle = async () => (await medians(100, { read })).read;
    async function busy(): Promise<number> {
      const archive = await articleZip(await newPictures(8));
      await (await rig.open()).save({ archive });
      while ((await picturesWaiting(rig)) === 8) await sleep(20);
      const times: number[] = [];
      while ((await picturesWaiting(rig)) > 0) times.push(await read(), await read(), await read());
      return median(times);
    }
    const times = await medians(5, { idle, busy });
    const name = 'REST while picture sizes are being made / idle';
    return [ratio(name, times.busy, times.idle, { atMost: 1.5 })];
  });

type Counted = typeof globalThis & { queries: number };

/** The queries of creating, saving, publishing and reading an entry that has no Verstka field. */
async function queriesOfNote(rig: Rig): Promise<number> {
  const route = routeOf('note');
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
  const without = await Rig.use(queriesOfNote, { plugin: false });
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
