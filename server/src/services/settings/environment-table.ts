import type { Strapi } from '../../host';
import { ensureTable, onTable } from '../../platform/plain-tables';
import type { FlatSettings } from '../../platform/plugin';

/**
 * Strapi has no model of this table, which is the point: export, import, transfer and config-sync
 * carry or wipe every table that it knows, the core store included.
 */
export const ENVIRONMENT_TABLE = 'verstka_environment';
const ONLY_ROW = { id: 1 };

/** `values` count only the first time. Several instances may do this at once. */
export async function createEnvironmentTable(strapi: Strapi, values: FlatSettings): Promise<void> {
  await ensureTable(strapi, ENVIRONMENT_TABLE, (table) => {
    table.increments('id');
    table.text('value');
  });
  const row = { ...ONLY_ROW, value: JSON.stringify(values) };
  await onTable(strapi, ENVIRONMENT_TABLE, (query) => query.insert(row).onConflict('id').ignore());
}

export async function readEnvironmentTable(strapi: Strapi): Promise<FlatSettings> {
  const row = await onTable<{ value: string } | undefined>(strapi, ENVIRONMENT_TABLE, (query) =>
    query.where(ONLY_ROW).first(),
  );
  return JSON.parse(row?.value ?? '{}');
}

export async function writeEnvironmentTable(strapi: Strapi, values: FlatSettings): Promise<void> {
  await onTable(strapi, ENVIRONMENT_TABLE, (query) =>
    query.where(ONLY_ROW).update({ value: JSON.stringify(values) }),
  );
}
