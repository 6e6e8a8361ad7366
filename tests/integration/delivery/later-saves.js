import { picture, renderArticle } from '../../support';
import { expectFiles, savedArticle, urlsIn } from './support';

/** What holds with every upload provider. */
export function testLaterSaves(site) {
  test.each(['resend', 'urls', 'placeholders'])(
    'a later save keeps earlier pictures that come as: %s',
    async (earlierFiles) => {
      const { entry, bytes } = await savedArticle(site);
      const session = await site.admin.open(entry, 'body');
      const media = { 'sea.png': picture() };
      expect((await session.save({ media, earlierFiles })).body.rm).toBe('Saved successfully');

      const both = [bytes, media['sea.png']];
      await expectFiles(urlsIn(await site.draft(entry)), both);
      for (const { assets } of [session.state, (await site.admin.open(entry, 'body')).state]) {
        await expectFiles(
          Object.values(assets).map(({ clientUrl }) => clientUrl),
          both,
        );
      }
    },
  );

  test('a later save keeps a picture that only its HTML names, by the earlier URL', async () => {
    const { entry, session, bytes } = await savedArticle(site);
    const html = renderArticle('Again', { 'hill.png': session.state.assets['hill.png'].clientUrl });
    expect((await session.save({ html })).body.rm).toBe('Saved successfully');
    await expectFiles(urlsIn(await site.draft(entry)), [bytes]);
  });
}
