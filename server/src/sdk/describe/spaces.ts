/** Control characters, which XML and PostgreSQL refuse, and hints for line breaking. */
// eslint-disable-next-line no-control-regex -- they are what it looks for
const INVISIBLE = /[\0-\x08\x0b\x0e-\x1f\x7f-\x9f\xad\u200b\u2060\ufeff\ufffe\uffff]/g;

export const withoutInvisible = (text: string) => text.replace(INVISIBLE, '');

/** Leaves a lone ordinary space unmatched, so most text is not copied. */
export const collapseSpaces = (text: string) => text.replace(/\s{2,}|[^\S ]/g, ' ');

export const plainLine = (text: string) => collapseSpaces(withoutInvisible(text)).trim();
