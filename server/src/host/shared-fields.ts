import { holdAfterUpdates } from './lifecycles';
import { holdsRichText, isLocalized, schemaOf, type Schema } from './schema';
import type { Host, Row, Strapi } from './types';

const i18n = (strapi: Strapi, service: string) => strapi.plugin('i18n').service(service);

function findWithShared(strapi: Strapi, uid: string, id: unknown): Promise<Row> {
  const populate = i18n(strapi, 'content-types').getNestedPopulateOfNonLocalizedAttributes(uid);
  return strapi.db.query(uid).findOne({ where: { id }, populate });
}

/** A row's non-localized fields, ready to be written to another locale. */
export async function copySharedFields(strapi: Strapi, uid: string, id: unknown): Promise<Row> {
  const row = await findWithShared(strapi, uid, id);
  return i18n(strapi, 'content-types').copyNonLocalizedAttributes(schemaOf(strapi, uid), row);
}

export function sharesRichText(strapi: Strapi, uid: string): boolean {
  const schema = schemaOf(strapi, uid);
  const isShared = Object.values(schema?.attributes ?? {}).some(
    (attribute) => !isLocalized(attribute) && holdsRichText(strapi, attribute),
  );
  return isLocalized(schema) && isShared;
}

/** Strapi 5's own copying of a row's non-localized fields to the other locales. */
export async function syncSharedFields(strapi: Strapi, uid: string, id: unknown): Promise<void> {
  const row = await findWithShared(strapi, uid, id);
  await i18n(strapi, 'localizations').syncNonLocalizedAttributes(row, schemaOf(strapi, uid));
}

/**
 * Strapi 5 copies after the write has committed, from a row that it read before. A save in between
 * would be undone in the other locales, so the row is read again with the entry locked.
 */
export function lockSharedFieldsSync(
  strapi: Strapi,
  withLock: Host['withLock'],
  sharesArticles: (uid: string) => boolean,
): void {
  const service = i18n(strapi, 'localizations');
  const sync = service.syncNonLocalizedAttributes.bind(service);
  service.syncNonLocalizedAttributes = async (source: Row | null, schema: Schema) => {
    if (!source || !sharesArticles(schema.uid)) return sync(source, schema);
    const ref = { contentType: schema.uid, documentId: String(source.documentId), locale: null };
    const runAfterUpdates = await withLock(ref, () =>
      holdAfterUpdates(strapi, async () => {
        const row = await findWithShared(strapi, schema.uid, source.id);
        if (row) await sync(row, schema);
      }),
    );
    // Without the plugin these run in no transaction, and may start work that outlasts one.
    await runAfterUpdates();
  };
}
