import { contentType, DATABASE, MAJOR, picture, START_TIMEOUT, useStrapi } from '../../support';
import { articleOf, expectSaved, load, newArticle, urlIn } from './support';

// It costs three boots, and the database makes no difference: one run on each major has it.
const runsHere = MAJOR === 4 || DATABASE === 'mariadb';

const modelWith = (body) => ({
  contentTypes: {
    article: contentType('article', 'articles', { title: { type: 'string' }, body }),
  },
});
const model = modelWith({ type: 'customField', customField: 'plugin::verstka.article' });

const WITHOUT_PLUGIN = {
  model: modelWith({ type: 'richtext' }),
  files: {
    'config/plugins.js': `module.exports = {
      verstka: { enabled: false },
      'users-permissions': { config: { jwtSecret: 'for-this-test' } },
    };`,
  },
};

(runsHere ? describe : describe.skip)('without the plugin', () => {
  const site = useStrapi({ model, graphql: false });

  test(
    'articles and files stay, and the history is there when it comes back',
    async () => {
      const bytes = picture();
      const first = { text: 'Outlives it', media: { 'a.png': bytes } };
      const { entry, target, answer } = await newArticle(site, first);
      const url = urlIn(answer, 'a.png');
      const before = await articleOf(site, target);

      await site.restart(WITHOUT_PLUGIN);
      expect((await site.api.request('GET', '/verstka/site')).status).toBe(404);
      expect(await site.draft(entry)).toBe(before.body.replaceAll(site.url, ''));
      expect(await load(url)).toEqual(bytes);

      await site.restart({ model, files: {} });
      expect(await articleOf(site, target)).toEqual(before);
      expectSaved(await (await site.admin.open(target)).save({ text: 'Back' }));
    },
    START_TIMEOUT,
  );
});
