import { fontFiles, useStrapi } from '../../support';
import { testLaterSaves } from './later-saves';
import { addedQueries, expectFiles, fontsCss, load, savedArticle } from './support';
import { urlsIn, urlsInCss } from './support';

const site = useStrapi({ s3: 'public' });

test("the bucket's URLs are served as they are, whatever the public URL", async () => {
  const { entry, bytes } = await savedArticle(site);
  await site.admin.publish(entry);
  const { body } = await site.api.read(entry);
  const urls = urlsIn(body);
  expect(urls).toEqual(Array(4).fill(expect.stringMatching(`^${site.s3.url}/media/\\w+\\.png$`)));
  await expectFiles(urls, [bytes]);

  await site.admin.verstka.updateSettings({ publicUrl: 'https://cms.example/strapi' });
  expect((await site.api.readGraphql(entry, 'body')).body).toBe(body);
  await site.resetSettings();
});

testLaterSaves(site);

test('a page of 25 articles adds no query', async () => {
  expect(await addedQueries(site)).toBe(0);
});

test('fonts and their stylesheet come from the bucket', async () => {
  const { clientUrl } = (await site.sendFonts()).body.data.fonts.css;
  const css = (await fontsCss(site)).body;
  expect(clientUrl).toContain(site.s3.url);
  expect(String(await load(clientUrl))).toBe(css);
  await expectFiles(urlsInCss(css), Object.values(fontFiles('Lora')));
});
