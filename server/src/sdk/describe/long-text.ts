import { release } from '../release';

/** A text as the bytes that V8 keeps it in, so that neither way needs a conversion. */
export interface TextBytes {
  bytes: ArrayBuffer;
  encoding: 'latin1' | 'utf16le';
}

const BEYOND_LATIN1 = /[\u0100-\uffff]/;

/** Joins the parts. The bytes are in no pool, so they can be handed over to another thread. */
export function toBytes(parts: string[]): TextBytes {
  const encoding = parts.some((part) => BEYOND_LATIN1.test(part)) ? 'utf16le' : 'latin1';
  const size = parts.reduce((sum, part) => sum + Buffer.byteLength(part, encoding), 0);
  const buffer = Buffer.allocUnsafeSlow(size);
  let written = 0;
  for (const part of parts) written += buffer.write(part, written, encoding);
  return { bytes: buffer.buffer, encoding };
}

/** It uses the bytes up. */
export function toText({ bytes, encoding }: TextBytes): string {
  const buffer = Buffer.from(bytes);
  const text = buffer.toString(encoding);
  release(buffer);
  return text;
}

/** Joins megabytes outside V8's heap, which asks the system for new memory for every long string. */
export const joinLong = (parts: string[]): string => toText(toBytes(parts));
