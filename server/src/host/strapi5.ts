import type { UID } from '@strapi/strapi';
import { findRow, hasDrafts, isLocalized, lockRows, schemaOf } from './schema';
import { sharesRichText, syncSharedFields } from './shared-fields';
import type { Entry, EntryRef, Host, Row, Strapi, WebhookRunner } from './types';

interface DocumentParams {
  documentId?: string;
  locale?: unknown;
  data?: Row;
}

/** The generated types know only one app's content types, so the service is described here. */
interface Documents {
  findOne(params: DocumentParams & { populate: object }): Promise<Row | null>;
  update(params: DocumentParams): Promise<unknown>;
  publish(params: DocumentParams): Promise<unknown>;
}

export function createStrapi5Host(strapi: Strapi): Host {
  const documents = (uid: string): Documents =>
    strapi.documents(uid as UID.ContentType) as unknown as Documents;

  const paramsOf = ({ documentId, locale }: EntryRef): DocumentParams => ({
    documentId,
    ...(locale && { locale }),
  });

  const draftsOf = ({ contentType, documentId }: EntryRef): Row => ({
    documentId,
    ...(hasDrafts(schemaOf(strapi, contentType)) && { publishedAt: null }),
  });

  async function localeOf({ contentType, locale }: EntryRef): Promise<string | null> {
    if (!isLocalized(schemaOf(strapi, contentType))) return null;
    return locale ?? strapi.plugin('i18n').service('locales').getDefaultLocale();
  }

  async function find(ref: EntryRef, where: Row): Promise<Entry | null> {
    const { contentType, documentId } = ref;
    const locale = await localeOf(ref);
    const data = await findRow(strapi, contentType, { ...where, ...(locale && { locale }) });
    // MySQL compares without letter case, and a material must have one spelling.
    if (data?.documentId !== documentId || (locale && data.locale !== locale)) return null;
    const live = !hasDrafts(schemaOf(strapi, contentType)) || data.publishedAt !== null;
    return { contentType, documentId, locale, data, live };
  }

  /**
   * Strapi skips its sync when an arbitrary row of the document already has the new values. The
   * other locales would keep the discarded article, and their next save would bring it back.
   */
  function discardEverywhere<Result>(ref: EntryRef, discard: () => Promise<Result>) {
    return strapi.db.transaction(async () => {
      await lockRows(strapi, ref.contentType, draftsOf(ref));
      const result = await discard();
      const [draft] = (result as { entries: Row[] }).entries;
      if (draft) await syncSharedFields(strapi, ref.contentType, draft.id);
      return result;
    }) as Promise<Result>;
  }

  return {
    findDraft: (ref) => find(ref, draftsOf(ref)),

    async findPublished(ref) {
      if (!hasDrafts(schemaOf(strapi, ref.contentType))) return null;
      return find(ref, { documentId: ref.documentId, publishedAt: { $notNull: true } });
    },

    async findLocales(ref) {
      const { contentType, documentId } = ref;
      const localized = isLocalized(schemaOf(strapi, contentType));
      const rows: { locale: string }[] = await strapi.db
        .query(contentType)
        .findMany({ where: draftsOf(ref), select: ['locale'], orderBy: 'id' });
      return rows.map((row) => ({
        contentType,
        documentId,
        locale: localized ? row.locale : null,
      }));
    },

    findForPermissions: (entry, populate) =>
      documents(entry.contentType).findOne({ ...paramsOf(entry), populate }),

    lock: (ref) => lockRows(strapi, ref.contentType, draftsOf(ref)),

    async update(entry, data) {
      await documents(entry.contentType).update({ ...paramsOf(entry), data });
    },

    async publish(entry) {
      await documents(entry.contentType).publish(paramsOf(entry));
    },

    interceptsAt: 'register',

    interceptWrites(interceptor) {
      strapi.documents.use(({ action, uid, params }, next) => {
        const { documentId, locale, data } = params as DocumentParams;
        if (action === 'discardDraft' && documentId && sharesRichText(strapi, uid)) {
          return discardEverywhere({ contentType: uid, documentId, locale: null }, async () =>
            next(),
          );
        }
        if (!data || !['create', 'update', 'clone'].includes(action)) return next();
        const write = {
          contentType: uid,
          documentId: (action === 'update' && documentId) || null,
          locale: typeof locale === 'string' && locale ? locale : null,
          data,
        };
        return interceptor(write, async () => next());
      });
    },

    documentIdOf: ({ documentId }) => (typeof documentId === 'string' ? documentId : null),

    stampOf: async () => null,

    uploadConfig: () => strapi.config.get('plugin::upload'),

    webhooks: () => ({
      runner: strapi.get('webhookRunner') as WebhookRunner,
      allowEvent: (name, event) => strapi.get('webhookStore').addAllowedEvent(name, event),
    }),
  };
}
