import { isRow } from '../../host';
import type { FontTree } from '../../sdk';

const FORMATS: Record<string, string> = {
  woff2: 'woff2',
  woff: 'woff',
  ttf: 'truetype',
  otf: 'opentype',
};

/** The tree is not signed and its shape is not promised, so each level is checked. */
const rowsIn = (value: unknown) => (Array.isArray(value) ? value.filter(isRow) : []);

const cssString = (text: string): string =>
  `"${text.replace(/["\\\p{Cc}]/gu, (char) => `\\${char.charCodeAt(0).toString(16)} `)}"`;

const descriptor = (name: string, value: unknown): string =>
  value && /^[\w ]+$/.test(String(value)) ? ` ${name}: ${String(value)};` : '';

/** For an update without a stylesheet: the previous one, plus a rule for each font that it lacks. */
export function withFontFaces(css: string, tree: FontTree, urls: Record<string, string>): string {
  const rules = rowsIn(tree.list).flatMap(({ family, variants }) =>
    rowsIn(variants).flatMap(({ files, weight, style }) => {
      const sources = Object.entries(FORMATS).flatMap(([extension, format]) => {
        const file = isRow(files) ? files[extension] : null;
        const id = isRow(file) ? String(file.id) : '';
        const isNew = Object.hasOwn(urls, id) && !css.includes(urls[id]);
        return isNew ? `url("${urls[id]}") format("${format}")` : [];
      });
      if (typeof family !== 'string' || sources.length === 0) return [];
      const face = descriptor('font-weight', weight) + descriptor('font-style', style);
      return `@font-face { font-family: ${cssString(family)}; src: ${sources.join(', ')};${face} }`;
    }),
  );
  return [css, ...rules].filter(Boolean).join('\n');
}

const FONT_FACE_FAMILY =
  /@font-face\s*\{[^}]*?font-family\s*:\s*(?:"([^"]+)"|'([^']+)'|([^;}]+))/gi;

/** The tree's families; the stylesheet's, if the tree has none. */
export function familiesOf(tree: FontTree, css: string): string[] {
  const listed = rowsIn(tree.list).flatMap(({ family }) =>
    typeof family === 'string' ? family : [],
  );
  const declared = [...css.matchAll(FONT_FACE_FAMILY)].map((match) =>
    match.slice(1).join('').trim(),
  );
  return listed.length > 0 ? listed : declared;
}
