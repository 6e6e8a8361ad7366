/** A part of HTML where URLs can stand. Entities are decoded in a `tag`, and not in `rawText`. */
export interface UrlRegion {
  start: number;
  end: number;
  kind: 'tag' | 'rawText';
}

/** Elements whose content is not markup: code, which holds URLs, or text, which does not. */
const OPAQUE_ELEMENT = /(?:(style|script)|textarea|title)(?=[\s/>])/iy;

const BEFORE_URL = `"'\`(=,;`;
const ESCAPED_BEFORE_URL = /\\(?:u00|x)(?:2[278c]|3[bd]|60)$/i;
const ENTITY = /(?:&|\\u0026)(?:amp;)*(#?\w+);$/i;
const ENTITY_BEFORE_URL =
  /^(?:quot|apos|lpar|comma|equals|#0*(?:34|39|40|44|61)|#x0*(?:2[278c]|3d))$/i;
const ESCAPED_SPACE = /(?:\\+(?:[nrtf]|u00(?:20|0[9acdACD]))|&#(?:9|10|13|32|x0?[9adAD]|x20);)$/;
const LOOK_BACK = 24;

function isSpace(char: string): boolean {
  return char === ' ' || char === '\n' || char === '\t' || char === '\r' || char === '\f';
}

function isLetter(char: string): boolean {
  return (char >= 'a' && char <= 'z') || (char >= 'A' && char <= 'Z');
}

function after(html: string, closer: string, from: number): number {
  const index = html.indexOf(closer, from);
  return index < 0 ? html.length : index + closer.length;
}

/** As in a browser, a quote opens a value only right after `=`. */
function tagEnd(html: string, from: number): number {
  let index = from;
  while (index < html.length) {
    const char = html[index++];
    if (char === '>') break;
    if (char !== '=') continue;
    while (isSpace(html[index])) index++;
    if (html[index] === '"' || html[index] === "'") index = after(html, html[index], index + 1);
    else while (index < html.length && html[index] !== '>' && !isSpace(html[index])) index++;
  }
  return index;
}

function closingTag(html: string, name: string, from: number): number {
  const closer = new RegExp(`</${name}[\\s/>]`, 'gi');
  closer.lastIndex = from;
  return closer.exec(html)?.index ?? html.length;
}

/** `urlRegions`, one at a time. */
export function* eachUrlRegion(html: string): Generator<UrlRegion> {
  let end = 0;
  for (let start = html.indexOf('<'); start >= 0; start = html.indexOf('<', end)) {
    if (!isLetter(html[start + 1])) {
      end = html.startsWith('!--', start + 1) ? after(html, '-->', start + 2) : start + 1;
      continue;
    }
    end = tagEnd(html, start + 1);
    yield { start, end, kind: 'tag' };

    OPAQUE_ELEMENT.lastIndex = start + 1;
    const opaque = OPAQUE_ELEMENT.exec(html);
    // Inside SVG, `<title/>` is complete.
    if (!opaque || (!opaque[1] && html[end - 2] === '/')) continue;
    const contentStart = end;
    end = closingTag(html, opaque[0], contentStart);
    if (opaque[1] && end > contentStart) yield { start: contentStart, end, kind: 'rawText' };
  }
}

/** The opening tags and the contents of `style` and `script`, in order. `end` is exclusive. */
export function urlRegions(html: string): UrlRegion[] {
  return [...eachUrlRegion(html)];
}

/** Whether a URL can begin at `index`, judging by what precedes it. */
export function startsUrl(text: string, index: number): boolean {
  for (let end = index; end > 0;) {
    const char = text[end - 1];
    if (char !== ';' && BEFORE_URL.includes(char)) return true;
    if (isSpace(char)) {
      end--;
      continue;
    }
    const before = text.slice(Math.max(0, end - LOOK_BACK), end);
    const space = ESCAPED_SPACE.exec(before);
    if (space) {
      end -= space[0].length;
      continue;
    }
    if (char !== ';') return ESCAPED_BEFORE_URL.test(before);
    const entity = ENTITY.exec(before);
    return !entity || ENTITY_BEFORE_URL.test(entity[1]);
  }
  return false;
}
