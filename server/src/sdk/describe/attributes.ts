import { decodeHTMLAttribute } from 'entities';

const LONGEST_VALUE = 32_768;
/** Each is compared with those before it. No real tag has more. */
const MOST_ATTRIBUTES = 100;

function decoded(source: string): string {
  // What is this long holds an inlined file, and the rest of the value stands at its ends.
  const half = LONGEST_VALUE / 2;
  const value =
    source.length > LONGEST_VALUE ? source.slice(0, half) + source.slice(-half) : source;
  return value.includes('&') ? decodeHTMLAttribute(value) : value;
}

/** The attributes of the tag being read. One object serves all tags, so keep only its values. */
export class Attributes {
  size = 0;
  private readonly names: string[] = [];
  private readonly values: string[] = [];

  /** The first of a name counts, as in a browser. */
  add(name: string, source: string): void {
    if (this.size === MOST_ATTRIBUTES || this.has(name)) return;
    this.names[this.size] = name;
    this.values[this.size] = decoded(source);
    this.size += 1;
  }

  clear(): void {
    this.size = 0;
  }

  nameAt(index: number): string {
    return this.names[index];
  }

  valueAt(index: number): string {
    return this.values[index];
  }

  get(name: string): string | undefined {
    for (let index = 0; index < this.size; index += 1) {
      if (this.names[index] === name) return this.values[index];
    }
    return undefined;
  }

  has(name: string): boolean {
    return this.get(name) !== undefined;
  }
}
