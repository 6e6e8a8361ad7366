import { picture, testOn5 } from '../../support';
import { story, textOf, useDesk } from './support';

const { site, write, save, form, read, draft, published, edit } = useDesk();

const FIELDS = [
  'body',
  'shared',
  'lead.body',
  'promo.body',
  'chapters.0.sections.0.body',
  'blocks.0.body',
];
const everywhere = () =>
  site.admin.create('article', {
    lead: { heading: 'Lead' },
    promo: { heading: 'Promo' },
    chapters: [{ heading: 'Chapter', sections: [{ heading: 'Section' }] }],
    blocks: [story('Story')],
  });

async function writeEverywhere(entry, version) {
  for (const field of FIELDS) await write(entry, field, `${version} ${field}`);
}

async function expectEverywhere(source, entry, version) {
  for (const field of FIELDS) expect(await source(entry, field)).toBe(`${version} ${field}`);
}

test('forms loaded before a save, empty or not, cannot undo it by Save or Publish', async () => {
  const entry = await everywhere();
  const empty = await form(entry);
  const nulls = await site.admin.form(entry);
  await writeEverywhere(entry, 'first');
  const older = await form(entry);
  await writeEverywhere(entry, 'second');

  for (const stale of [empty, nulls, older, { ...empty, body: '' }])
    await site.admin.save(entry, stale);
  await expectEverywhere(draft, entry, 'second');

  await site.admin.publish(entry, { ...older, title: 'Late' });
  await expectEverywhere(published, entry, 'second');
  expect(await published(entry, 'title')).toBe('Late');
});

test('a form that is saved while the article arrives loses neither', async () => {
  const entry = await site.admin.create('article', { blocks: [story('A')] });
  const sessions = [
    await write(entry, 'body', 'Start'),
    await write(entry, 'blocks.0.body', 'Start'),
  ];
  const stale = await form(entry);
  for (const round of ['1', '2', '3']) {
    await Promise.all([
      ...sessions.map((session) => save(session, round)),
      site.admin.save(entry, { ...stale, title: round }),
      site.admin.publish(entry, { ...stale, title: round }),
    ]);
    const { title, body, blocks } = await read(entry);
    expect([title, textOf(body), textOf(blocks[0].body)]).toEqual([round, round, round]);
  }
});

test('an old form does not bring a removed article back', async () => {
  const entry = await site.admin.create('article', { blocks: [story('A')] });
  const fields = ['body', 'blocks.0.body'];
  for (const field of fields) await write(entry, field, 'Gone');
  const stale = await form(entry);
  for (const field of fields) await site.admin.verstka.remove({ ...entry, field });
  await site.admin.save(entry, stale);
  for (const field of fields) expect(await draft(entry, field)).toBeNull();
});

testOn5('an old form does not bring a discarded article back', async () => {
  const entry = await site.admin.create('article');
  const session = await write(entry, 'body', 'Live');
  await site.admin.publish(entry);
  await save(session, 'Mistake', { media: { 'a.png': picture({ seed: 202 }) } });
  const stale = await form(entry);
  await site.admin.discard(entry);
  await site.admin.save(entry, stale);
  expect(await draft(entry)).toBe('Live');
});

test('a 3 MB article does not stand in the way of Save, Publish, bulk publish or the list', async () => {
  const text = 'Long read. '.repeat(300_000);
  const [large, small] = [await site.admin.create('report'), await site.admin.create('report')];
  await write(large, 'body', '', { html: `<article>${text}</article>` });
  await write(small, 'body', 'Small');
  const isWhole = async () => (await published(large)).startsWith(`<article>${text}</article>`);

  const answers = [await edit(large, { title: 'Renamed' }), await site.admin.publish(large)];
  expect(await isWhole()).toBe(true);

  await site.admin.unpublish(large);
  await site.admin.bulkPublish([large, small]);
  expect([await isWhole(), await published(large, 'title'), await published(small)]).toEqual([
    true,
    'Renamed',
    'Small',
  ]);

  const query = { filters: { title: 'Renamed' } };
  const list = await site.admin.request(
    'GET',
    `/content-manager/collection-types/${large.contentType}`,
    { query },
  );
  for (const answer of [...answers, list.body.results[0], await site.admin.delete(large)]) {
    expect(JSON.stringify(answer).length).toBeLessThan(5000);
  }
});
