/** A text as the bytes that V8 keeps it in, so that neither way needs a conversion. */
export interface TextBytes {
  bytes: ArrayBuffer;
  encoding: 'latin1' | 'utf16le';
}

const BEYOND_LATIN1 = /[\u0100-\uffff]/;

/** Joins megabytes outside V8's heap, where each copy of a growing string would take new memory. */
export class LongText {
  private parts: Buffer[] = [];
  private encoding: TextBytes['encoding'] = 'latin1';

  add(text: string): this {
    if (this.encoding === 'latin1' && BEYOND_LATIN1.test(text)) {
      this.parts = this.parts.map((part) => Buffer.from(part.toString('latin1'), 'utf16le'));
      this.encoding = 'utf16le';
    }
    this.parts.push(Buffer.from(text, this.encoding));
    return this;
  }

  toString(): string {
    return Buffer.concat(this.parts).toString(this.encoding);
  }
}

/** The bytes are in no pool, so they can be handed over to another thread. */
export function toBytes(text: string): TextBytes {
  const encoding = BEYOND_LATIN1.test(text) ? 'utf16le' : 'latin1';
  const buffer = Buffer.allocUnsafeSlow(Buffer.byteLength(text, encoding));
  buffer.write(text, encoding);
  return { bytes: buffer.buffer, encoding };
}

export const toText = ({ bytes, encoding }: TextBytes): string =>
  Buffer.from(bytes).toString(encoding);
