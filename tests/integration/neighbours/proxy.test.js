import { DATABASE, picture, useStrapi } from '../../support';
import { expectSaved, load, newArticle, urlIn } from '../resilience/support';

(DATABASE === 'sqlite' ? describe : describe.skip)('behind an outbound proxy', () => {
  const site = useStrapi({ proxy: true, graphql: false });

  afterEach(async () => {
    site.proxy.isSilent = false;
    await site.resetSettings();
  });

  test('the editor opens, and articles and fonts are downloaded, over HTTPS', async () => {
    const bytes = picture();
    expect(await site.admin.verstka.testConnection()).toMatchObject({ ok: true });
    const { entry, answer } = await newArticle(site, { text: 'Hills', media: { 'a.png': bytes } });
    expectSaved(await site.sendFonts());
    expect(await site.draft(entry)).toContain('<p>Hills</p>');
    expect(await load(urlIn(answer, 'a.png'))).toEqual(bytes);
    expect(site.proxy.tunnels).toEqual(Array(4).fill(new URL(site.simulator.url).host));
  });

  test('a certificate for another name is refused', async () => {
    const { session } = await newArticle(site);
    const { body, delivery } = await session.save({ contentUrl: 'https://other.test/archive' });
    expect(body.message).toContain('ERR_TLS_CERT_ALTNAME_INVALID');
    expect(delivery.downloads).toEqual([]);
  });

  test('a proxy that never answers is given up on in time', async () => {
    const { session } = await newArticle(site);
    await site.admin.verstka.updateSettings({ requestTimeout: 1, downloadTimeout: 1 });
    site.proxy.isSilent = true;
    expect((await site.admin.verstka.testConnection()).message).toContain('no answer within 1 s');
    expect((await session.save()).body.message).toContain('did not finish within 1 s');
  });
});
