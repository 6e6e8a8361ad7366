/** The place in an entry that a value was read from. */
export interface Place {
  contentType: string;
  documentId: string;
  /** Null when the field is the same in every locale. */
  locale: string | null;
  /** The path without indexes: `blocks.body`. */
  field: string;
  /** Tells one block from another; null outside components. */
  slot: string | null;
}

/** What the admin form holds in place of an article's HTML. */
export interface StandIn {
  revision: string;
  place: Place;
}

/** Lets a form pass a `required` check before there is an article. It is stored as empty. */
export const BLANK_STAND_IN = '[[Verstka article: none yet]]';

const OPENING = '[[Verstka article:';
const STAND_IN =
  /\[\[Verstka article: ([0-9a-f-]{36}) (\S+) (\S+) (\S+) (\S+) ([0-9a-f]{12}|-) *\]\]/;
const NONE = '-';

/** Padded to `minLength`, since the form checks the stand-in where it means the article. */
export function formatStandIn({ revision, place }: StandIn, minLength = 0): string {
  const { contentType, documentId, locale, field, slot } = place;
  const parts = [OPENING, revision, contentType, documentId, locale ?? NONE, field, slot ?? NONE];
  return `${parts.join(' ').padEnd(minLength - 2)}]]`;
}

/** Finds a stand-in in a form's value. `beside` is whatever was typed around it. */
export function parseStandIn(value: unknown): (StandIn & { beside: string }) | null {
  const match = typeof value === 'string' ? STAND_IN.exec(value) : null;
  if (!match) return null;
  const [whole, revision, contentType, documentId, locale, field, slot] = match;
  return {
    revision,
    place: {
      contentType,
      documentId,
      locale: locale === NONE ? null : locale,
      field,
      slot: slot === NONE ? null : slot,
    },
    beside: match.input.replace(whole, '').trim(),
  };
}

/** True for a whole stand-in, and for one that was damaged by typing inside it. */
export function mentionsStandIn(value: unknown): boolean {
  return typeof value === 'string' && value.includes(OPENING);
}
