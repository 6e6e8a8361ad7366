import { decodeHTMLAttribute } from 'entities';
import { Tokenizer } from 'htmlparser2';
import { HEADINGS, IMPLIED_ENDS, VOID } from './tags';
import type { Attributes, Steps } from './types';

export interface Visitor {
  open(name: string, attributes: Attributes): void;
  /** A short piece, with its entities whole and not decoded. */
  text(source: string): void;
  /** Ends the innermost open element. */
  close(): void;
}

const SLICE = 4096;
const LONGEST_ENTITY = 40;
const LONGEST_VALUE = 32_768;
const NO_ATTRIBUTES: Attributes = new Map();

function sliceEnd(html: string, start: number): number {
  const end = start + SLICE;
  if (end >= html.length) return html.length;
  const ampersand = html.slice(end - LONGEST_ENTITY, end).lastIndexOf('&');
  return ampersand < 0 ? end : end - LONGEST_ENTITY + ampersand;
}

function attributeValue(source: string): string {
  // What is this long holds an inlined file, and the rest of the value stands at its ends.
  const half = LONGEST_VALUE / 2;
  const value =
    source.length > LONGEST_VALUE ? source.slice(0, half) + source.slice(-half) : source;
  return value.includes('&') ? decodeHTMLAttribute(value) : value;
}

/** Keeps its own stack, because that of htmlparser2's `Parser` takes quadratic time in the depth. */
export function* walk(html: string, visitor: Visitor): Steps {
  const stack: string[] = [];
  const openCounts = new Map<string, number>();
  let name = '';
  let attributes: Map<string, string> | undefined;
  let attribute = '';
  let value = '';

  // The end tag of any heading ends any other.
  const family = (tag: string) => (HEADINGS.has(tag) ? 'h1' : tag);
  const count = (tag: string, by: number) => openCounts.set(tag, (openCounts.get(tag) ?? 0) + by);

  function pop(): string {
    const tag = stack.pop() ?? '';
    count(tag, -1);
    visitor.close();
    return tag;
  }

  function open(isEmpty: boolean) {
    const ended = IMPLIED_ENDS.get(name);
    while (ended?.has(stack[stack.length - 1])) pop();
    visitor.open(name, attributes ?? NO_ATTRIBUTES);
    attributes = undefined;
    if (isEmpty) return visitor.close();
    stack.push(family(name));
    count(family(name), 1);
  }

  const skip = () => {};
  const tokenizer = new Tokenizer(
    { decodeEntities: false },
    {
      ...{ oncdata: skip, oncomment: skip, ondeclaration: skip, onprocessinginstruction: skip },
      ...{ onattribentity: skip, ontextentity: skip, onend: skip },
      onopentagname: (start, end) => (name = html.slice(start, end).toLowerCase()),
      onattribname: (start, end) => (attribute = html.slice(start, end).toLowerCase()),
      onattribdata: (start, end) => (value += html.slice(start, end)),
      onattribend() {
        attributes ??= new Map();
        if (!attributes.has(attribute)) attributes.set(attribute, attributeValue(value));
        value = '';
      },
      onopentagend: () => open(VOID.has(name)),
      onselfclosingtag: () => open(true),
      onclosetag(start, end) {
        name = family(html.slice(start, end).toLowerCase());
        if (openCounts.get(name)) while (pop() !== name);
        else if (name === 'p' || name === 'br') open(true);
      },
      // A tag that the input's end cuts off is reported as text from -1.
      ontext: (start, end) => start >= 0 && visitor.text(html.slice(start, end)),
    },
  );

  for (let start = 0; start < html.length;) {
    const end = sliceEnd(html, start);
    tokenizer.write(html.slice(start, end));
    start = end;
    yield;
  }
  tokenizer.end();
  while (stack.length > 0) {
    pop();
    if (stack.length % 1024 === 0) yield;
  }
}
