import type { Strapi } from '../../host';
import type { FlatSettings } from '../../platform/plugin';

/**
 * Strapi has no model of this table, which is the point: export, import, transfer and config-sync
 * carry or wipe every table that it knows, the core store included.
 */
export const ENVIRONMENT_TABLE = 'verstka_environment';
const ONLY_ROW = { id: 1 };

type Query = ReturnType<Strapi['db']['connection']['queryBuilder']>;

/** Knex knows nothing of Strapi's open transaction, and on SQLite would wait for it for ever. */
async function run<Result>({ db }: Strapi, build: (query: Query) => PromiseLike<Result>) {
  const query = db.getConnection(ENVIRONMENT_TABLE);
  if (!db.inTransaction()) return build(query);
  return (await db.transaction(({ trx }) => build(query.transacting(trx)))) as Result;
}

export const hasEnvironmentTable = ({ db }: Strapi): Promise<boolean> =>
  db.getSchemaConnection().hasTable(ENVIRONMENT_TABLE);

/** `values` count only the first time. Several instances may do this at once. */
export async function createEnvironmentTable(strapi: Strapi, values: FlatSettings): Promise<void> {
  if (!(await hasEnvironmentTable(strapi))) {
    await strapi.db
      .getSchemaConnection()
      .createTable(ENVIRONMENT_TABLE, (table) => {
        table.increments('id');
        table.text('value');
      })
      .catch(async (error: unknown) => {
        if (!(await hasEnvironmentTable(strapi))) throw error;
      });
  }
  const row = { ...ONLY_ROW, value: JSON.stringify(values) };
  await run(strapi, (query) => query.insert(row).onConflict('id').ignore());
}

export async function readEnvironmentTable(strapi: Strapi): Promise<FlatSettings> {
  const row = await run<{ value: string } | undefined>(strapi, (query) =>
    query.where(ONLY_ROW).first(),
  );
  return JSON.parse(row?.value ?? '{}');
}

export async function writeEnvironmentTable(strapi: Strapi, values: FlatSettings): Promise<void> {
  await run(strapi, (query) => query.where(ONLY_ROW).update({ value: JSON.stringify(values) }));
}
