/** One locale of one entry. */
export interface EntryRef {
  contentType: string;
  /** On Strapi 4, the entry's id as a string. */
  documentId: string;
  /** Null on a type without locales. In a look-up, null asks for the default locale. */
  locale: string | null;
}

/** One field of an entry, wherever its block moves. A field that all locales share has no locale. */
export interface FieldRef extends EntryRef {
  /** The path without indexes: `blocks.body`. */
  field: string;
  /** Tells one block from another; null outside components. */
  slot: string | null;
}

/** A field as a request names it. GET routes take it as the query, POST routes as the body. */
export interface FieldTarget extends Omit<EntryRef, 'locale'> {
  locale?: string | null;
  /** A path in the saved draft: `body`, `blocks.2.body`. */
  field: string;
  /**
   * The id of the component that holds the field. With it the indexes in `field` are ignored, so a
   * block that was moved in an unsaved form is still found.
   */
  blockId?: number;
  /** Goes with `blockId` in a dynamic zone, where ids repeat: the zone item's `__component`. */
  zoneComponent?: string;
}
