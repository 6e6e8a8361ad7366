import type { Strapi } from './types';

type Middleware = Parameters<Strapi['documents']['use']>[0];

/** Adds a middleware that stays last, whatever the app and other plugins add later. */
export function useInnermost({ documents }: Strapi, innermost: Middleware): void {
  const use = documents.use as unknown as (middleware: Middleware) => () => void;
  const reached = new WeakSet<object>();
  const last: Middleware = (call, next) => {
    reached.add(call);
    return innermost(call, next);
  };
  let remove = use(last);
  documents.use = ((middleware: Middleware) => {
    remove();
    // Strapi's `next` never goes back: called again, as for a retry, it would skip all that it passed.
    const removeTheirs = use((call, next) =>
      middleware(
        call,
        () => (reached.has(call) ? last(call, next) : next()) as ReturnType<typeof next>,
      ),
    );
    remove = use(last);
    return removeTheirs;
  }) as unknown as typeof documents.use;
}

/**
 * Calls the innermost `next` so that the open transaction stands in for the one that the Document
 * Service starts, which it does at once. A nested one would have a context of its own that outlives
 * the commit, and a lifecycle's timer that wrote in it would end the process.
 */
export function inOpenTransaction<Result>({ db }: Strapi, next: () => Result): Result {
  const { transaction } = db;
  db.transaction = ((work: () => unknown) => {
    db.transaction = transaction;
    return work();
  }) as typeof transaction;
  try {
    return next();
  } finally {
    db.transaction = transaction;
  }
}
