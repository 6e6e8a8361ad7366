import { AsyncLocalStorage } from 'node:async_hooks';
import type { Row, Strapi } from './types';

interface LifecycleEvent {
  action: string;
  uid: string;
  params: { where?: Row; data?: Row; _q?: unknown };
}

/** Decides when the subscribers of one event run. */
type Around = (event: LifecycleEvent, runSubscribers: () => Promise<unknown>) => Promise<unknown>;

const scopes = new AsyncLocalStorage<{ around?: Around }>();
const wrapped = new WeakSet<object>();

/** Not a subscriber: that could not be sure to come last, and apps can turn subscribers off. */
function wrapLifecycles({ lifecycles }: Strapi['db']): void {
  if (wrapped.has(lifecycles)) return;
  wrapped.add(lifecycles);
  const run = lifecycles.run.bind(lifecycles);
  lifecycles.run = async (action, uid, properties, states = new Map()) => {
    const runSubscribers = () => run(action, uid, properties, states);
    const around = scopes.getStore()?.around;
    if (!around) return runSubscribers();
    await around({ action, uid, params: properties.params as Row }, runSubscribers);
    return states;
  };
}

async function aroundLifecycles<Result>(
  strapi: Strapi,
  around: Around,
  work: () => Promise<Result>,
) {
  wrapLifecycles(strapi.db);
  const scope: { around?: Around } = { around };
  try {
    return await scopes.run(scope, work);
  } finally {
    // Work that the app started meanwhile keeps this context.
    delete scope.around;
  }
}

interface Watch {
  uid: string;
  id: unknown;
  column: string;
  /** Gets the column's value as the app's lifecycles left it. Throwing stops the update. */
  onValue(value: unknown): Promise<void>;
}

/** Calls back once, at the last moment before `write` sets this column of this row. */
export function beforeRowUpdate<Result>(
  strapi: Strapi,
  watch: Watch,
  write: () => Promise<Result>,
): Promise<Result> {
  let isCalled = false;
  const around: Around = async ({ action, uid, params }, runSubscribers) => {
    await runSubscribers();
    if (isCalled || action !== 'beforeUpdate' || uid !== watch.uid) return;
    const value = params.data?.[watch.column];
    if (String(params.where?.id) !== String(watch.id) || value === undefined) return;
    isCalled = true;
    await watch.onValue(value);
  };
  return aroundLifecycles(strapi, around, write);
}

/** Runs `work` with its `afterUpdate` events held back, and gives a function that lets them run. */
export async function holdAfterUpdates(
  strapi: Strapi,
  work: () => Promise<unknown>,
): Promise<() => Promise<void>> {
  const held: (() => Promise<unknown>)[] = [];
  const around: Around = async ({ action }, runSubscribers) =>
    action === 'afterUpdate' ? held.push(runSubscribers) : runSubscribers();
  await aroundLifecycles(strapi, around, work);
  return async () => {
    for (const runSubscribers of held) await runSubscribers();
  };
}

export interface RowEvent extends LifecycleEvent {
  result?: Row | null;
  /** Whether subscribers are turned off, as they are while an import writes entries part by part. */
  isMuted: boolean;
}

/**
 * Calls `observe` ahead of every subscriber, even when they are turned off. Work after theirs would
 * keep the transaction open for whatever they have started in the background.
 */
export function observeRows(
  { db: { lifecycles } }: Strapi,
  observe: (event: RowEvent) => Promise<void>,
): void {
  const { run, disable, enable } = lifecycles;
  let isMuted = false;
  lifecycles.disable = () => {
    isMuted = true;
    disable.call(lifecycles);
  };
  lifecycles.enable = () => {
    isMuted = false;
    enable.call(lifecycles);
  };
  lifecycles.run = async (action, uid, properties, states) => {
    await observe({ action, uid, isMuted, ...(properties as Pick<RowEvent, 'params' | 'result'>) });
    return run.call(lifecycles, action, uid, properties, states);
  };
}
