import { collapseSpaces, withoutInvisible } from './spaces';
import type { Mark } from './types';
import { escapeText } from './urls';

const SPACE = 32;

/** The text of one block as it is read, both plain and as simple HTML. */
export class Paragraph {
  text = '';
  /** Characters other than white space. */
  size = 0;
  private html = '';
  private marks: Mark[] = [];
  /** White space that is written only if more text follows. */
  private gap = '';
  private low = 0;
  private high = 0;

  /** 53 bits of two hashes of the text without its white space. */
  get fingerprint(): number {
    return (this.high >>> 11) * 2 ** 32 + (this.low >>> 0);
  }

  add(source: string, marks: Mark[], isPreformatted: boolean): void {
    const visible = withoutInvisible(source);
    const spaced = isPreformatted ? visible.replaceAll('\r', '') : collapseSpaces(visible);
    const body = spaced.trimEnd();
    const words = isPreformatted && this.text ? body : body.trimStart();
    if (words.length < body.length) this.addSpace();
    if (words) this.write(words, marks, isPreformatted);
    if (isPreformatted) this.gap += spaced.slice(body.length);
    else if (body.length < spaced.length) this.addSpace();
  }

  addSpace(): void {
    this.gap ||= ' ';
  }

  addLineBreak(): void {
    this.gap = this.gap === '' || this.gap === ' ' ? '\n' : '\n\n';
  }

  finishHtml(): string {
    this.closeMarksFrom(0);
    return this.html;
  }

  copy(): Paragraph {
    return Object.assign(new Paragraph(), this);
  }

  private write(words: string, marks: Mark[], isPreformatted: boolean): void {
    const wanted = marks.length > 0 ? marks.filter((mark) => this.mayHave(mark)) : marks;
    let shared = 0;
    while (shared < wanted.length && wanted[shared] === this.marks[shared]) shared += 1;
    this.closeMarksFrom(shared);
    if (this.text && this.gap) {
      this.text += this.gap;
      this.html += isPreformatted ? this.gap : this.gap.replaceAll('\n', '<br>');
    }
    for (let index = shared; index < wanted.length; index += 1) {
      wanted[index].timesLeft -= 1;
      this.html += wanted[index].opening;
    }
    this.marks = wanted;
    this.gap = '';
    this.text += words;
    this.html += escapeText(words);
    this.hash(words);
  }

  private mayHave(mark: Mark): boolean {
    return mark.timesLeft > 0 || this.marks.includes(mark);
  }

  private closeMarksFrom(first: number): void {
    for (let index = this.marks.length - 1; index >= first; index -= 1) {
      this.html += `</${this.marks[index].tag}>`;
    }
  }

  private hash(words: string): void {
    let { low, high, size } = this;
    for (let index = 0; index < words.length; index += 1) {
      const code = words.charCodeAt(index);
      if (code <= SPACE) continue;
      low = Math.imul(low ^ code, 0x01000193);
      high = Math.imul(high + code, 0x5bd1e995) ^ (high >>> 15);
      size += 1;
    }
    this.low = low;
    this.high = high;
    this.size = size;
  }
}
