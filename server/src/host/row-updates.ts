import { AsyncLocalStorage } from 'node:async_hooks';
import type { Row, Strapi } from './types';

interface Watch {
  uid: string;
  id: unknown;
  column: string;
  /** Gets the column's value as the app's lifecycles left it. Throwing stops the update. */
  onValue(value: unknown): Promise<void>;
}

const watches = new AsyncLocalStorage<Set<Watch>>();
const watched = new WeakSet<object>();

/** Not a subscriber: that could not be sure to come last, and apps can turn subscribers off. */
function followLifecycles({ lifecycles }: Strapi['db']): void {
  if (watched.has(lifecycles)) return;
  watched.add(lifecycles);
  const run = lifecycles.run.bind(lifecycles);
  lifecycles.run = async (action, uid, event, earlierStates) => {
    const states = await run(action, uid, event, earlierStates);
    const waiting = action === 'beforeUpdate' ? watches.getStore() : undefined;
    for (const watch of waiting ?? []) {
      const { where, data } = event.params as { where?: Row; data?: Row };
      const value = data?.[watch.column];
      if (uid !== watch.uid || String(where?.id) !== String(watch.id) || value === undefined)
        continue;
      waiting?.delete(watch);
      await watch.onValue(value);
    }
    return states;
  };
}

/** Calls back once, at the last moment before `write` sets this column of this row. */
export async function beforeRowUpdate<Result>(
  strapi: Strapi,
  watch: Watch,
  write: () => Promise<Result>,
): Promise<Result> {
  followLifecycles(strapi.db);
  const waiting = new Set([watch]);
  try {
    return await watches.run(waiting, write);
  } finally {
    // Work that the app started meanwhile keeps this context.
    waiting.clear();
  }
}
