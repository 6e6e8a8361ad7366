import { populateBuilder } from './content-manager';
import { joinTableOf } from './join-table';
import { findRow, hasDrafts, isLocalized, lockRows, schemaOf } from './schema';
import type { Entry, EntryRef, EntryWrite, Host, Row, Strapi, WebhookRunner } from './types';

interface Params {
  data?: Row;
  populate?: object;
}

interface EntityService {
  findOne(uid: string, id: number, params: Params): Promise<Row | null>;
  create(uid: string, params?: Params): Promise<unknown>;
  update(uid: string, id: number | string, params?: Params): Promise<unknown>;
  clone(uid: string, id: number | string, params?: Params): Promise<unknown>;
  emitEvent(uid: string, event: string, entity: Row): Promise<void>;
}

/** What Strapi 4 has and Strapi 5's types do not describe. */
interface Strapi4 {
  entityService: EntityService & {
    decorate(decorator: (inner: EntityService) => Partial<EntityService>): void;
  };
  webhookRunner: WebhookRunner;
  webhookStore: { addAllowedEvent(name: string, event: string): void };
}

interface LocaleRow {
  id: number;
  locale?: string;
  localizations?: LocaleRow[];
}

const rowId = (documentId: string): number =>
  /^[1-9]\d{0,8}$/.test(documentId) ? Number(documentId) : 0;

/** For a new locale, i18n has put the ids of the other locales into the data. */
function entryJoinedBy({ localizations, locale }: Row = {}): Omit<
  EntryWrite,
  'contentType' | 'data'
> {
  const [id] = Array.isArray(localizations) ? localizations : [];
  return id
    ? { documentId: String(id), locale: String(locale) }
    : { documentId: null, locale: null };
}

/** Strapi 4 has one row for each locale, linked to the others, and no separate draft. */
export function createStrapi4Host(strapi: Strapi): Host {
  const strapi4 = strapi as unknown as Strapi4;
  const localized = (uid: string): boolean => isLocalized(schemaOf(strapi, uid));
  const entityManager = () => strapi.plugin('content-manager').service('entity-manager');

  async function findLocales({ contentType, documentId }: EntryRef): Promise<EntryRef[]> {
    const select = localized(contentType) ? ['id', 'locale'] : ['id'];
    const row: LocaleRow | null = await strapi.db.query(contentType).findOne({
      where: { id: rowId(documentId) },
      select,
      populate: localized(contentType) ? { localizations: { select } } : {},
    });
    const rows = row ? [row, ...(row.localizations ?? [])] : [];
    return rows.map(({ id, locale }) => ({
      contentType,
      documentId: String(id),
      locale: locale ?? null,
    }));
  }

  async function findDraft(ref: EntryRef): Promise<Entry | null> {
    const { contentType, documentId } = ref;
    const data = await findRow(strapi, contentType, { id: rowId(documentId) });
    if (!data) return null;
    const locale = localized(contentType) ? String(data.locale) : null;
    if (locale && ref.locale && locale !== ref.locale) {
      const sibling = (await findLocales(ref)).find((other) => other.locale === ref.locale);
      return sibling ? findDraft(sibling) : null;
    }
    const live = !hasDrafts(schemaOf(strapi, contentType)) || data.publishedAt !== null;
    return { contentType, documentId, locale, data, live };
  }

  /** A locking read: on MySQL a plain one would fix what the transaction sees before it has waited. */
  async function lockedLocaleIds(uid: string, id: number): Promise<number[]> {
    const { name, joinColumn, inverseJoinColumn } = joinTableOf(strapi, uid, 'localizations');
    const links: Record<string, number>[] = await strapi.db
      .queryBuilder(name)
      .select([inverseJoinColumn.name])
      .where({ [joinColumn.name]: id })
      .forUpdate()
      .execute();
    return links.map((link) => link[inverseJoinColumn.name]);
  }

  return {
    interceptsAt: 'bootstrap',
    findDraft,
    findLocales,
    findPublished: async () => null,

    findForPermissions: (entry, populate) =>
      strapi4.entityService.findOne(entry.contentType, entry.data.id, { populate }),

    async lock(ref) {
      const id = rowId(ref.documentId);
      const ids = [
        id,
        ...(localized(ref.contentType) ? await lockedLocaleIds(ref.contentType, id) : []),
      ];
      await lockRows(strapi, ref.contentType, { id: { $in: ids } });
    },

    async update({ contentType, data: { id } }, data) {
      // The content manager's own update fills the webhook's entry as a save from the form does.
      await entityManager().update({ id }, data, contentType);
    },

    async publish({ contentType, data: { id } }, adminId) {
      const populate = await populateBuilder(strapi, contentType).populateDeep(Infinity).build();
      const entity = await strapi4.entityService.findOne(contentType, id, { populate });
      await entityManager().publish(entity, contentType, { updatedBy: adminId });
    },

    interceptWrites(interceptor) {
      const intercept = (
        write: Omit<EntryWrite, 'data'>,
        params: Params | undefined,
        proceed: () => Promise<unknown>,
      ): Promise<unknown> =>
        params?.data ? interceptor({ ...write, data: params.data }, proceed) : proceed();

      strapi4.entityService.decorate((inner) => ({
        create(contentType, params) {
          const proceed = () => inner.create.call(this, contentType, params);
          return intercept({ contentType, ...entryJoinedBy(params?.data) }, params, proceed);
        },
        update(contentType, id, params) {
          const proceed = () => inner.update.call(this, contentType, id, params);
          return intercept({ contentType, documentId: String(id), locale: null }, params, proceed);
        },
        clone(contentType, id, params) {
          const proceed = () => inner.clone.call(this, contentType, id, params);
          return intercept({ contentType, documentId: null, locale: null }, params, proceed);
        },
        // Strapi 4 emits at once, so a webhook could outrun the transaction that it reports.
        async emitEvent(uid, event, entity) {
          const emit = () => inner.emitEvent.call(this, uid, event, entity);
          if (!strapi.db.inTransaction()) return emit();
          await strapi.db.transaction(async ({ onCommit }) =>
            onCommit(() => emit().catch((error: unknown) => strapi.log.error(error))),
          );
        },
      }));
    },

    documentIdOf: ({ id }) => (typeof id === 'number' ? String(id) : null),

    async stampOf({ contentType, documentId }) {
      const query = { where: { id: rowId(documentId) }, select: ['createdAt'] };
      return (await strapi.db.query(contentType).findOne(query))?.createdAt ?? null;
    },

    uploadConfig: () => strapi.config.get('plugin.upload'),

    webhooks: () => ({
      runner: strapi4.webhookRunner,
      allowEvent: (name, event) => strapi4.webhookStore.addAllowedEvent(name, event),
    }),
  };
}
