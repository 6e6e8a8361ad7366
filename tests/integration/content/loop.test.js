import { picture } from '../../support';
import { refusal, textOf, useDesk } from './support';

const { site, write, save, draft, published, status, edit } = useDesk();

test('an article goes from the editor to REST and GraphQL, and opens again as it was saved', async () => {
  const entry = await site.admin.create('article', { title: 'Hills' });
  const hill = picture({ seed: 201 });
  const first = await site.admin.open(entry, 'body');
  expect(first.state).toBeUndefined();
  expect(first.metadata.user_email).toBe(site.admin.email);
  await save(first, 'Холмы 🏔', { media: { 'hill.png': hill } });
  await site.admin.publish(entry);

  const { body } = await site.api.read(entry);
  expect(textOf(body)).toBe('Холмы 🏔');
  expect((await site.api.readGraphql(entry, 'body')).body).toBe(body);
  const [, url] = /<img src="([^"]+)"/.exec(body);
  expect(Buffer.from(await (await fetch(url)).arrayBuffer()).equals(hill)).toBe(true);

  const second = await site.admin.open(entry, 'body');
  expect(second.materialId).toBe(first.materialId);
  expect(second.state).toEqual({ text: 'Холмы 🏔', assets: { 'hill.png': { clientUrl: url } } });
});

test('the status says who saved and when, and gives the value that the form would load', async () => {
  const entry = await site.admin.create('article');
  expect(await status(entry)).toMatchObject({
    content: 'empty',
    formValue: null,
    hasHistory: false,
    saveMode: 'draft',
  });

  const startedAt = Date.now();
  await write(entry, 'body', 'One');
  const { revision, content, formValue } = await status(entry);
  expect(content).toBe('article');
  expect(revision.author).toEqual({ name: 'Test Admin', email: site.admin.email });
  expect(Date.parse(revision.savedAt)).toBeGreaterThanOrEqual(startedAt);
  expect(formValue).toBe((await site.admin.form(entry)).body);
});

test('several fields of one entry each have their own article, even when saved at once', async () => {
  const entry = await site.admin.create('article', { lead: { heading: 'Lead' } });
  const fields = ['body', 'teaser', 'shared', 'lead.body'];
  const sessions = await Promise.all(fields.map((field) => site.admin.open(entry, field)));
  await Promise.all(sessions.map((session, i) => save(session, fields[i])));
  for (const field of fields) expect(await draft(entry, field)).toBe(field);
});

test('two clicks at once open the same material', async () => {
  const entry = await site.admin.create('article', { lead: { heading: 'Lead' } });
  const [a, b] = await Promise.all([1, 2].map(() => site.admin.open(entry, 'lead.body')));
  expect(a.materialId).toBe(b.materialId);
});

test('a single type has an article for each locale', async () => {
  const en = await site.admin.create('homepage', { title: 'Home' }, { locale: 'en' });
  const de = await site.admin.addLocale(en, 'de', { title: 'Start' });
  const stale = await site.admin.form(en);
  await write(en, 'body', 'Welcome');
  await write(de, 'body', 'Willkommen');
  await site.admin.publish(en, stale);
  await edit(de, { title: 'Anfang' });
  expect([await published(en), await draft(de)]).toEqual(['Welcome', 'Willkommen']);
  await site.admin.delete(de);
  await site.admin.delete(en);
});

test('a save for a deleted entry is refused with that reason, before the download', async () => {
  const entry = await site.admin.create('article');
  const session = await site.admin.open(entry, 'body');
  await site.admin.delete(entry);
  const downloads = site.simulator.downloads.length;
  expect((await session.save({ text: 'Late' })).body).toMatchObject({
    rc: 0,
    rm: expect.stringContaining('entry was deleted'),
  });
  expect(site.simulator.downloads).toHaveLength(downloads);
});

test('the metadata cannot send a save to another entry', async () => {
  const [mine, other] = [await site.admin.create('article'), await site.admin.create('article')];
  await write(mine, 'body', 'Mine', { metadata: { ...other, field: 'teaser' } });
  expect([await draft(mine), await draft(other), await draft(other, 'teaser')]).toEqual([
    'Mine',
    null,
    null,
  ]);
});

test.each([
  [{ field: 'title' }, 400, 'not_a_verstka_field'],
  [{ field: 'notes' }, 400, 'not_a_verstka_field'],
  [{ field: 'blocks.3.body' }, 404, 'block_not_found'],
  [{ field: '' }, 400, 'invalid_request'],
  [{ locale: 'de' }, 404, 'locale_not_found'],
  [{ documentId: 'missing' }, 404, 'entry_not_found'],
  [{ documentId: { $ne: null } }, 400, 'invalid_request'],
  [{ contentType: 'api::nothing.nothing' }, 404, 'entry_not_found'],
  [{ contentType: 'parts.lead' }, 404, 'entry_not_found'],
])('opening %j answers %i %s', async (change, httpStatus, code) => {
  const target = { ...(await site.admin.create('article')), field: 'body', ...change };
  await expect(site.admin.verstka.openSession(target)).rejects.toMatchObject(
    refusal(httpStatus, code),
  );
});
