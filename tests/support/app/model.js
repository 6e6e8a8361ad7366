/** The content model of the test app, the same on both majors. */
import { DERIVED_ROLES } from '../../../contracts/derived';

const verstka = { type: 'customField', customField: 'plugin::verstka.article' };
const string = { type: 'string' };
const text = { type: 'text' };
const integer = { type: 'integer' };
const richtext = { type: 'richtext' };

const i18n = (localized) => ({ pluginOptions: { i18n: { localized } } });
const localized = (attribute) => ({ ...attribute, ...i18n(true) });
const shared = (attribute) => ({ ...attribute, ...i18n(false) });
const one = (component) => ({ type: 'component', component, repeatable: false });
const many = (component) => ({ type: 'component', component, repeatable: true });
const relation = (kind, name) => ({
  type: 'relation',
  relation: kind,
  target: `api::${name}.${name}`,
});
const capitalize = (name) => name[0].toUpperCase() + name.slice(1);

export function contentType(
  singularName,
  pluralName,
  attributes,
  { draftAndPublish = true, ...rest } = {},
) {
  return {
    kind: 'collectionType',
    collectionName: pluralName,
    info: { singularName, pluralName, displayName: capitalize(singularName) },
    options: { draftAndPublish },
    attributes,
    ...rest,
  };
}

function component(uid, attributes) {
  const collectionName = `components_${uid.replace('.', '_')}`;
  return {
    [uid]: { collectionName, info: { displayName: capitalize(uid.split('.')[1]) }, attributes },
  };
}

const article = {
  title: localized(string),
  body: localized(verstka),
  teaser: localized(verstka),
  shared: shared(verstka),
  notes: localized(richtext),
  cover: localized({ type: 'media', multiple: false }),
  category: relation('manyToOne', 'category'),
  related: relation('oneToMany', 'article'),
  lead: localized(one('parts.lead')),
  chapters: localized(many('parts.chapter')),
  blocks: localized({
    type: 'dynamiczone',
    components: ['blocks.story', 'blocks.feature', 'blocks.quote'],
  }),
  text: localized(text),
  excerpt: localized(text),
  words: localized(integer),
  readingMinutes: localized(integer),
  simpleHtml: localized(text),
  blurb: shared({ ...string, maxLength: 40 }),
  poster: shared({ type: 'media', multiple: false }),
  promo: shared(one('parts.promo')),
  banners: shared(many('parts.promo')),
};

const limited = { long: { ...richtext, minLength: 300 }, short: { ...richtext, maxLength: 60 } };
const report = {
  title: string,
  body: { ...verstka, required: true },
  ...limited,
  aside: one('parts.aside'),
};

const withEditor = (editor) => ({ ...verstka, options: { editor } });
/** From a site's archive. */
const longread = {
  title: string,
  slug: { type: 'uid' },
  body: withEditor('first'),
  mobile: withEditor('first-mobile'),
  modern: verstka,
  text,
  cover: { type: 'media', multiple: false },
};

const page = { title: string, body: { ...verstka, required: true } };
const homepage = { title: localized(string), body: localized(verstka) };

/** For `derivedFields`: each value goes to the article's field of its own name. */
export const DERIVED = {
  'api::article.article': Object.fromEntries(DERIVED_ROLES.map((role) => [role, role])),
};

export const model = {
  contentTypes: {
    article: contentType('article', 'articles', article, i18n(true)),
    page: contentType('page', 'pages', page, { draftAndPublish: false }),
    report: contentType('report', 'reports', report),
    longread: contentType('longread', 'longreads', longread),
    homepage: contentType('homepage', 'homepages', homepage, { kind: 'singleType', ...i18n(true) }),
    category: contentType('category', 'categories', { name: string }, { draftAndPublish: false }),
  },
  components: {
    ...component('parts.lead', { heading: string, body: verstka, notes: richtext }),
    ...component('parts.chapter', {
      heading: string,
      body: verstka,
      sections: many('parts.section'),
    }),
    ...component('parts.section', { heading: string, body: verstka }),
    ...component('parts.promo', { heading: string, body: verstka }),
    ...component('parts.aside', limited),
    ...component('blocks.story', { heading: string, body: verstka }),
    ...component('blocks.feature', { heading: string, body: verstka, notes: richtext }),
    ...component('blocks.quote', { text: string }),
  },
};
