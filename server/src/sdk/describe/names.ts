const SLOTS = 1024;

/** The tag and attribute names of one HTML. It repeats a few, so each is made once and then recognised in place. */
export class Names {
  private readonly known = new Array<string>(SLOTS).fill('');

  constructor(private readonly html: string) {}

  /** In lower case. */
  at(start: number, end: number): string {
    const { html, known } = this;
    const length = end - start;
    const slot = (length * 97 + html.charCodeAt(start) * 31 + html.charCodeAt(end - 1)) % SLOTS;
    if (known[slot].length !== length || !html.startsWith(known[slot], start)) {
      // As a property's key, a string becomes one that V8 compares by its address.
      [known[slot]] = Object.keys({ [html.slice(start, end).toLowerCase()]: true });
    }
    return known[slot];
  }
}
