import { DERIVED_ROLES } from '../../contracts/derived';
import type { Model } from '../harness/options';

export const ARTICLE = 'api::article.article';

const LOCALIZED = { pluginOptions: { i18n: { localized: true } } };

const verstka = { type: 'customField', customField: 'plugin::verstka.article' };

const attributes = {
  title: { type: 'string' },
  body: verstka,
  mobileBody: { ...verstka, options: { editor: 'first-mobile' } },
  excerpt: { type: 'text' },
  cover: { type: 'media', multiple: false, allowedTypes: ['images'] },
  readingMinutes: { type: 'integer' },
  words: { type: 'integer' },
  text: { type: 'text' },
  simpleHtml: { type: 'text' },
};

export const model: Model = {
  contentTypes: {
    article: {
      kind: 'collectionType',
      collectionName: 'articles',
      info: { singularName: 'article', pluralName: 'articles', displayName: 'Article' },
      options: { draftAndPublish: true },
      ...LOCALIZED,
      attributes: Object.fromEntries(
        Object.entries(attributes).map(([name, attribute]) => [
          name,
          { ...attribute, ...LOCALIZED },
        ]),
      ),
    },
  },
};

/** Each value goes to the field of its own name. */
export const derivedFields = {
  [ARTICLE]: Object.fromEntries(DERIVED_ROLES.map((role) => [role, role])),
};
