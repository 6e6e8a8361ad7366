import type { Core } from '@strapi/strapi';

export type Strapi = Core.Strapi;

export type Row = Record<string, unknown>;

export interface EntryRef {
  contentType: string;
  /** On Strapi 4, the entry's id as a string. */
  documentId: string;
  /** Null on a type without locales. In a look-up, null asks for the default locale. */
  locale: string | null;
}

export interface Entry extends EntryRef {
  /** The row, with every component that holds rich text. */
  data: Row & { id: number };
  /** Whether websites read this very row. */
  live: boolean;
}

export interface EntryWrite {
  contentType: string;
  /** The entry, or the one it becomes a locale of. Null for a new entry and for a duplicate. */
  documentId: string | null;
  locale: string | null;
  /** Changed in place by the interceptor. */
  data: Row;
}

export type WriteInterceptor = <Result>(
  write: EntryWrite,
  proceed: () => Promise<Result>,
) => Promise<Result>;

export interface WebhookRunner {
  run(webhook: unknown, event: string, info?: unknown): Promise<unknown>;
}

/** All that differs between Strapi 5 and Strapi 4. */
export interface Host {
  findDraft(ref: EntryRef): Promise<Entry | null>;
  findPublished(ref: EntryRef): Promise<Entry | null>;
  /** Every locale of the document, the given one included if it exists. */
  findLocales(ref: EntryRef): Promise<EntryRef[]>;
  /** The entry as the content manager loads it to test a permission's conditions. */
  findForPermissions(entry: Entry, populate: object): Promise<Row | null>;
  /** Holds the drafts of all locales until the transaction ends. */
  lock(ref: EntryRef): Promise<void>;
  /** An ordinary update: validation, lifecycles and locale sync run, and events follow the commit. */
  update(entry: Entry, data: Row): Promise<void>;
  publish(entry: Entry, adminId: number): Promise<void>;
  /** When to call `interceptWrites`, so that it runs outside i18n's and the app's own hooks. */
  interceptsAt: 'register' | 'bootstrap';
  interceptWrites(interceptor: WriteInterceptor): void;
  /** The document id of a row, or of an entry in a response. */
  documentIdOf(row: Row): string | null;
  /** On Strapi 4, the entry's creation time: after an import, its id alone may name another entry. */
  stampOf(ref: EntryRef): Promise<string | null>;
  uploadConfig(): { provider: string };
  webhooks(): { runner: WebhookRunner; allowEvent(name: string, event: string): void };
}
