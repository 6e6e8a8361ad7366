import { DERIVED_ROLES } from '../../contracts/derived';
import type { Instance } from '../harness/instance';
import type { Model } from '../harness/options';
import { picture, type Simulator } from '../simulator';

const ARTICLE = 'api::article.article';

export const model: Model = {
  contentTypes: {
    article: {
      kind: 'collectionType',
      collectionName: 'articles',
      info: { singularName: 'article', pluralName: 'articles', displayName: 'Article' },
      options: { draftAndPublish: true },
      attributes: {
        title: { type: 'string' },
        body: { type: 'customField', customField: 'plugin::verstka.article' },
        excerpt: { type: 'text' },
        cover: { type: 'media', multiple: false, allowedTypes: ['images'] },
        readingMinutes: { type: 'integer' },
        words: { type: 'integer' },
        text: { type: 'text' },
        simpleHtml: { type: 'text' },
      },
    },
  },
};

/** Each value goes to the field of its own name. */
export const derivedFields = {
  [ARTICLE]: Object.fromEntries(DERIVED_ROLES.map((role) => [role, role])),
};

const TEXT = `The road leaves the valley before sunrise and climbs for three days. Each ridge looks like the last one, until the next appears behind it.

This article came from the Verstka simulator in a signed callback, with its pictures in a ZIP. Open it in Strapi, press Edit in Verstka, change it, and publish.`;

/** Does what an editor would: create, open, save in the simulator, publish. Without one it only creates. */
export async function addSampleArticle(
  strapi: Instance,
  token: string,
  simulator?: Simulator,
): Promise<void> {
  async function post(path: string, body: object) {
    const response = await fetch(strapi.url + path, {
      method: 'POST',
      headers: { 'Content-Type': 'application/json', Authorization: `Bearer ${token}` },
      body: JSON.stringify(body),
    });
    if (!response.ok) throw new Error(`POST ${path} failed: ${await response.text()}`);
    return response.json();
  }

  const articles = `/content-manager/collection-types/${ARTICLE}`;
  const { documentId } = (await post(articles, { title: 'Three days over the hills' })).data;
  if (!simulator) return;

  const { url } = await post('/verstka/sessions', {
    contentType: ARTICLE,
    documentId,
    field: 'body',
  });
  const session = simulator.session(url);
  const size = { width: 1440, height: 720 };
  const media = {
    'morning.png': picture({ ...size, seed: 1 }),
    'evening.png': picture({ ...size, seed: 2 }),
  };
  for (const { body } of [await session.sendFonts(), await session.save({ text: TEXT, media })]) {
    if (body.rc !== 1) throw new Error(`The sample article was not saved: ${JSON.stringify(body)}`);
  }
  await post(`${articles}/${documentId}/actions/publish`, {});
}
