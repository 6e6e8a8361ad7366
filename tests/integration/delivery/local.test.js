import { picture, testOn5, useStrapi } from '../../support';
import { testLaterSaves } from './later-saves';
import { addedQueries, expectFiles, savedArticle, urlsIn } from './support';

const site = useStrapi();

afterEach(() => site.resetSettings());

const storedBody = ({ contentType, documentId }) =>
  site.inside(
    async (strapi, uid, id) => {
      const where = strapi.documents ? { documentId: id } : { id };
      return (await strapi.db.query(uid).findOne({ where })).body;
    },
    contentType,
    documentId,
  );

test('pictures load from every kind of field, over REST and GraphQL', async () => {
  const related = await savedArticle(site);
  await site.admin.publish(related.entry);
  const entry = await site.admin.create('article', {
    lead: { heading: 'Lead' },
    chapters: [{ sections: [{ heading: 'Section' }] }],
    blocks: [{ __component: 'blocks.quote' }, { __component: 'blocks.story' }],
    related: [site.major === 5 ? related.entry.documentId : Number(related.entry.documentId)],
  });
  await site.admin.verstka.updateSettings({ fields: ['api::article.article.notes'] });
  const pictures = { 'related.0.body': related.bytes };
  for (const field of [
    'body',
    'notes',
    'lead.body',
    'chapters.0.sections.0.body',
    'blocks.1.body',
  ]) {
    pictures[field] = picture();
    await (await site.admin.open(entry, field)).save({ media: { 'a.png': pictures[field] } });
  }
  await site.admin.publish(entry);

  const populate = ['lead', 'chapters.sections', 'blocks', 'related'];
  const selection = `body notes lead { body } chapters { sections { body } }
    blocks { ... on ComponentBlocksStory { body } } ${site.api.relation('related', 'body')}`;
  for (const read of [
    await site.api.read(entry, { populate }),
    await site.api.readGraphql(entry, selection),
  ]) {
    for (const [field, bytes] of Object.entries(pictures)) {
      const urls = urlsIn(field.split('.').reduce((value, step) => value[step], read));
      expect(urls).toHaveLength(4);
      await expectFiles(urls, [bytes]);
    }
  }
});

test('other links, and rich text that is no article, are untouched', async () => {
  const { entry, session } = await savedArticle(site);
  const url = session.state.assets['hill.png'].clientUrl;
  const path = new URL(url).pathname;
  const rest = `<a href="/about">"/uploads/a.png"</a><img src="/uploads/logo_1a2b.png">`;
  await session.save({ html: `<img src="${url}">${rest}` });
  const notes = `<img src="${path}">`;
  await site.admin.save(entry, { notes });

  expect(await storedBody(entry)).toContain(`<img src="${path}">${rest}`);
  expect(await site.draft(entry)).toContain(`<img src="${url}">${rest}`);
  expect(await site.draft(entry, 'notes')).toBe(notes);
});

test('old articles follow a new public URL, in the API and in the editor', async () => {
  const { entry, session } = await savedArticle(site);
  const path = new URL(session.state.assets['hill.png'].clientUrl).pathname;
  const moved = 'https://cms.example/strapi';
  await site.admin.verstka.updateSettings({
    publicUrl: `${moved}/`,
    callbackUrl: site.callbackUrl,
  });

  expect(new Set(urlsIn(await site.draft(entry)))).toEqual(new Set([moved + path]));
  const { state } = await site.admin.open(entry, 'body');
  expect(state.assets['hill.png'].clientUrl).toBe(moved + path);

  // This editor was opened before the move, and sends the old address.
  await session.save({ text: 'Later', earlierFiles: 'urls' });
  expect(session.state.assets['hill.png'].clientUrl).toBe(moved + path);
  expect(new Set(urlsIn(await storedBody(entry)))).toEqual(new Set([path]));
});

test("a request's forwarded host has no say in URLs", async () => {
  const { entry } = await savedArticle(site);
  await site.admin.publish(entry);
  const headers = { 'X-Forwarded-Host': 'elsewhere.example', 'X-Forwarded-Proto': 'https' };
  const { body } = await site.api.request('GET', `/articles/${entry.documentId}`, { headers });
  expect(JSON.stringify(body)).toContain(`${site.url}/uploads/`);
  expect(JSON.stringify(body)).not.toContain('elsewhere');
});

testLaterSaves(site);

test('a page of 25 articles adds no query', async () => {
  expect(await addedQueries(site)).toBe(0);
});

test("delivery.resolve serves an app's own code, and leaves its input alone", async () => {
  const { entry, bytes } = await savedArticle(site);
  const stored = await storedBody(entry);
  const { input, output, keptDate } = await site.inside(async (strapi, body) => {
    const input = { list: [{ body, at: new Date(0) }] };
    const output = await strapi.plugin('verstka').service('delivery').resolve(input);
    return { input, output, keptDate: output.list[0].at instanceof Date };
  }, stored);
  await expectFiles(urlsIn(output.list[0].body), [bytes]);
  expect([input.list[0].body, keptDate]).toEqual([stored, true]);
});

test('a block that was opened and never saved reads as empty', async () => {
  const entry = await site.admin.create('article', { lead: { heading: 'Lead' } });
  await site.admin.open(entry, 'lead.body');
  await site.admin.publish(entry);
  expect((await site.api.read(entry, { populate: 'lead' })).lead.body).toBeNull();
  expect((await site.api.readGraphql(entry, 'lead { body }')).lead.body).toBeNull();
});

test('the site route and verstkaSite are public, and give two URLs', async () => {
  const { viewerUrl } = site.simulator.settings;
  const info = { viewerUrl, fontsCssUrl: `${site.apiUrl}/verstka/fonts.css` };
  expect((await site.api.request('GET', '/verstka/site')).body).toEqual({ data: info });
  const query = '{ verstkaSite { viewerUrl fontsCssUrl } }';
  expect(await site.api.graphql(query)).toEqual({ verstkaSite: info });
});

describe('the content API never gets', () => {
  test('an unpublished entry, editor state or an email', async () => {
    const title = 'Published only later';
    const { entry } = await savedArticle(site, { title, state: { note: 'only-in-state' } });
    expect(await site.api.list('article', { filters: { title } })).toEqual([]);
    await site.admin.publish(entry);
    const everything = JSON.stringify(await site.tokenApi.read(entry, { populate: '*' }));
    expect(everything).toContain('Hello');
    expect(everything).not.toMatch(/only-in-state|@example\.com/);
  });

  testOn5('a draft in place of the published version', async () => {
    const { entry, session } = await savedArticle(site);
    await site.admin.publish(entry);
    await session.save({ text: 'Not yet' });
    expect((await site.api.read(entry)).body).toContain('Hello');
    expect((await site.api.readGraphql(entry, 'body')).body).toContain('Hello');
  });

  test("the plugin's tables", async () => {
    const { __schema: schema } = await site.tokenApi.graphql(
      '{ __schema { types { name fields { name } } } }',
    );
    const names = schema.types
      .flatMap((type) => [type, ...(type.fields ?? [])])
      .map(({ name }) => name);
    expect(names.filter((name) => /verstka/i.test(name)).sort()).toEqual([
      'VerstkaSite',
      'verstkaSite',
    ]);
    for (const path of [
      '/revisions',
      '/verstka/revisions',
      '/verstka/settings',
      '/verstka/activity',
    ]) {
      expect((await site.tokenApi.request('GET', path)).status).toBe(404);
    }
  });

  test("an article that Strapi's permissions withhold", async () => {
    const { entry } = await savedArticle(site);
    await site.admin.publish(entry);
    const rename = (from, to) =>
      site.inside(
        (strapi, where, data) =>
          strapi.db.query('plugin::users-permissions.permission').update({ where, data }),
        { action: from },
        { action: to },
      );
    await rename('api::article.article.findOne', 'withheld');
    try {
      await expect(site.api.read(entry)).rejects.toMatchObject({ status: 403 });
      await expect(site.api.readGraphql(entry, 'body')).rejects.toThrow(/Forbidden/);
    } finally {
      await rename('withheld', 'api::article.article.findOne');
    }
  });
});
