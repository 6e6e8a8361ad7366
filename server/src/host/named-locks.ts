import { AsyncLocalStorage, AsyncResource } from 'node:async_hooks';
import pLimit from 'p-limit';
import { isMySql } from './transaction';
import type { Strapi } from './types';

const MYSQL_WAIT_SECONDS = 120;

export type NamedLock = <Result>(name: string, work: () => Promise<Result>) => Promise<Result>;

/** Held by a connection of its own, so it ends with a killed process, and `work` knows nothing of it. */
function acrossInstances<Result>(strapi: Strapi, name: string, work: () => Promise<Result>) {
  return strapi.db.connection.transaction(async (holder) => {
    if (!isMySql(strapi)) {
      await holder.raw('select pg_advisory_xact_lock(hashtext(?))', [name]);
      return work();
    }
    // MySQL's names are short, and shared by all databases of a server.
    const key = holder.raw('md5(concat(database(), ?))', [name]);
    const [[{ got }]] = await holder.raw('select get_lock(?, ?) as got', [key, MYSQL_WAIT_SECONDS]);
    if (!Number(got)) throw new Error(`The entry stayed locked for ${MYSQL_WAIT_SECONDS} s.`);
    try {
      return await work();
    } finally {
      await holder.raw('select release_lock(?)', [key]);
    }
  });
}

/** Locks that put no transaction around their work. Work inside one passes through further ones. */
export function createNamedLock(strapi: Strapi): NamedLock {
  const holding = new AsyncLocalStorage<{ isHeld: boolean }>();
  const queues = new Map<string, pLimit.Limit>();
  // Half of the pool stays free for the work itself. SQLite has one connection, and one process.
  const spare = Math.floor(strapi.db.connection.client.pool.max / 2);
  const withConnection = pLimit(Math.max(spare, 1));

  return async (name, work) => {
    // The only connection cannot wait for a holder that needs it.
    if (holding.getStore()?.isHeld || (spare === 0 && strapi.db.inTransaction())) return work();
    // Bound, or work that waited would see the request context of the one that let it in.
    const hold = AsyncResource.bind(() => {
      const state = { isHeld: true };
      return holding.run(state, work).finally(() => (state.isHeld = false));
    });
    const inTurn = queues.get(name) ?? pLimit(1);
    queues.set(name, inTurn);
    return inTurn(async () => {
      try {
        return await (spare > 0
          ? withConnection(() => acrossInstances(strapi, name, hold))
          : hold());
      } finally {
        if (inTurn.pendingCount === 0) queues.delete(name);
      }
    });
  };
}
