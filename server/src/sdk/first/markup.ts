const ROOT = /<[a-z][^<>]*?\sdata-(?:(vms-version)|vrstk-article)[\s=>][^<>]*/i;
const WIDTH = /(?<![\w-])width:\s*(\d+)/i;

/** Desktop documents are about 960 px wide, and mobile ones 320. */
const WIDEST_MOBILE = 600;

/** What the root of a first editor's document says. Null for any other HTML. */
export function readFirstEditorRoot(html: string): { width?: number; isMobile: boolean } | null {
  const [tag = '', isFirst] = ROOT.exec(html) ?? [];
  const width = Number(WIDTH.exec(tag)?.[1]) || undefined;
  return isFirst ? { width, isMobile: (width ?? Infinity) <= WIDEST_MOBILE } : null;
}
