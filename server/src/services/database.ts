import { createHash } from 'node:crypto';
import type { Row, Strapi } from '../host';
import { PluginError } from './errors';

interface Query {
  where?: Row;
  select?: readonly string[];
  orderBy?: unknown;
  limit?: number;
  offset?: number;
  populate?: unknown;
}

/** Strapi's query engine, typed for one table. */
export interface Table<Item> {
  findOne(query: Query): Promise<(Item & { id: number }) | null>;
  findMany(query: Query): Promise<(Item & { id: number })[]>;
  count(query: Query): Promise<number>;
  createMany(query: { data: Partial<Item>[] }): Promise<unknown>;
  updateMany(query: { where: Row; data: Partial<Item> }): Promise<{ count: number }>;
  deleteMany(query: { where: Row }): Promise<{ count: number }>;
}

export const table = <Item>(strapi: Strapi, uid: string): Table<Item> =>
  strapi.db.query(uid) as unknown as Table<Item>;

export const digestOf = (text: string): string => createHash('sha256').update(text).digest('hex');

export const isMySql = (strapi: Strapi): boolean => strapi.db.dialect.client === 'mysql';

/** SQLite takes at most 500 rows in one insert. */
export function inBatches<Item>(items: Item[], size = 200): Item[][] {
  return Array.from({ length: Math.ceil(items.length / size) }, (_, batch) =>
    items.slice(batch * size, (batch + 1) * size),
  );
}

const DEADLOCK_CODES = ['40P01', 'ER_LOCK_DEADLOCK'];
const ATTEMPTS = 4;

/** A transaction that starts again when the database picks it as a deadlock's victim. */
export async function transaction<Result>(
  strapi: Strapi,
  work: () => Promise<Result>,
): Promise<Result> {
  for (let attempt = 1; ; attempt += 1) {
    try {
      return (await strapi.db.transaction(work)) as Result;
    } catch (error) {
      const isDeadlock = DEADLOCK_CODES.includes((error as { code?: string })?.code ?? '');
      if (!isDeadlock || attempt === ATTEMPTS || strapi.db.inTransaction()) throw error;
    }
  }
}

/** Adds one to a row's `counter` and returns it. The database orders callers, whatever their clocks say. */
export function nextNumber(strapi: Strapi, uid: string, where: Row): Promise<number> {
  return transaction(strapi, async () => {
    await strapi.db.queryBuilder(uid).where(where).increment('counter').execute();
    const row = await table<{ counter: number }>(strapi, uid).findOne({
      where,
      select: ['counter'],
    });
    return row?.counter ?? 0;
  });
}

const STATEMENT_OVERHEAD = 16 * 1024;

/** MySQL answers a statement over its packet limit by dropping the connection, with no reason given. */
export async function assertFitsOneStatement(strapi: Strapi, texts: string[]): Promise<void> {
  if (!isMySql(strapi)) return;
  const [[{ size }]] = await strapi.db.transaction(({ trx }) =>
    trx.raw('select @@max_allowed_packet as size'),
  );
  const needed = texts.reduce(
    (sum, text) => sum + Buffer.byteLength(text) + (text.match(/["'\\\n\r\t]/g)?.length ?? 0),
    STATEMENT_OVERHEAD,
  );
  if (needed <= Number(size)) return;
  throw new PluginError(
    'too_large',
    `The article and its editor state take ${needed} bytes, and the database accepts ${size} ` +
      '(max_allowed_packet). Make the article smaller, or ask an administrator to raise that limit.',
  );
}
