import { MAJOR, useStrapi } from '../../support';

export const testOn4 = MAJOR === 4 ? test : test.skip;

const COMPONENTS = ['lead', 'promo', 'aside'];
const POPULATE = {
  lead: true,
  promo: true,
  aside: true,
  banners: true,
  blocks: true,
  chapters: { populate: 'sections' },
};

export const at = (data, path) => path.split('.').reduce((node, step) => node?.[step], data);

/** The text that the simulator's article shows. Any other value is returned as it is. */
export const textOf = (value) => /vrstk-band"><\/div>\s*<p>(.*?)<\/p>/s.exec(value)?.[1] ?? value;

export const story = (heading) => ({ __component: 'blocks.story', heading });

/** Strapi 5's form has no key for an empty field. Both majors give each block a key of their own. */
function asInPanel(node) {
  if (Array.isArray(node))
    return node.map((item, i) => ({ ...asInPanel(item), __temp_key__: `a${i}` }));
  if (typeof node !== 'object' || node === null) return node;
  const isSent = ([name, value]) => MAJOR === 4 || value !== null || COMPONENTS.includes(name);
  const entries = Object.entries(node).filter(isSent);
  return Object.fromEntries(entries.map(([name, value]) => [name, asInPanel(value)]));
}

export const withoutIds = (data) =>
  JSON.parse(JSON.stringify(data, (key, value) => (key === 'id' ? undefined : value)));

export const refusal = (status, code, message = '') => ({
  status,
  details: { code },
  message: expect.stringContaining(message),
});

/** A site, with the steps of an editor's day. */
export function useDesk(options) {
  const site = useStrapi(options);

  async function save(session, text, options) {
    const { body } = await session.save({ text, ...options });
    expect(body).toMatchObject({ rc: 1 });
    return body;
  }

  /** The entry as a website gets it. */
  async function read(entry, status = 'draft') {
    const names = Object.keys(site.schema(entry).attributes);
    const populate = Object.fromEntries(
      Object.entries(POPULATE).filter(([name]) => names.includes(name)),
    );
    const data = await site.tokenApi.read(entry, { status, populate });
    // Strapi 4 gives a draft too, when it is asked for by id.
    return status === 'published' && data?.publishedAt === null ? null : data;
  }

  const form = async (entry, admin = site.admin) => asInPanel(await admin.form(entry));

  return {
    site,
    save,
    read,
    form,

    /** Opens the editor and saves once. */
    async write(entry, field, text, { admin = site.admin, ...options } = {}) {
      const session = await admin.open(entry, field);
      await save(session, text, options);
      return session;
    },

    draft: async (entry, field = 'body') => textOf(at(await read(entry), field)),

    published: async (entry, field = 'body') => textOf(at(await read(entry, 'published'), field)),

    /** Loads the form, changes it and presses Save. */
    async edit(entry, change) {
      const loaded = await form(entry);
      return site.admin.save(entry, {
        ...loaded,
        ...(typeof change === 'function' ? change(loaded) : change),
      });
    },

    history: async (entry, field = 'body') =>
      (await site.admin.verstka.revisions({ ...entry, field })).revisions,

    status: (entry, field = 'body', admin = site.admin) =>
      admin.verstka.status({ ...entry, field }),

    /** What "Fill in from another locale" puts in the form. */
    async fillFrom(source, targetLocale) {
      if (MAJOR === 4) return withoutIds(await form(source));
      const query = {
        documentId: source.documentId,
        sourceLocale: source.locale,
        targetLocale,
        collectionType: 'collection-types',
      };
      const path = `/i18n/content-manager/get-fill-from-locale/${source.contentType}`;
      return (await site.admin.request('GET', path, { query })).body.data;
    },

    /** What the form of a locale that does not exist yet starts with. */
    async newLocaleForm(entry, locale) {
      if (MAJOR === 4) {
        const body = { model: entry.contentType, id: Number(entry.documentId), locale };
        const path = '/i18n/content-manager/actions/get-non-localized-fields';
        return asInPanel(
          (await site.admin.request('POST', path, { body })).body.nonLocalizedFields,
        );
      }
      const path = `/content-manager/collection-types/${entry.contentType}/${entry.documentId}`;
      const { meta } = (await site.admin.request('GET', path, { query: { locale } })).body;
      return asInPanel({ shared: meta.availableLocales[0].shared, promo: null, banners: [] });
    },

    /** Runs `action` with Strapi's clock ahead. */
    async later(milliseconds, action) {
      await site.inside((strapi, shift) => {
        const { now } = Date;
        Date.now = Object.assign(() => now() + shift, { original: now });
      }, milliseconds);
      try {
        return await action();
      } finally {
        await site.inside(() => void (Date.now = Date.now.original));
      }
    },
  };
}
