import { createHash, timingSafeEqual } from 'node:crypto';

const digest = (text: string): Buffer => createHash('sha256').update(text.trim()).digest();

/** While the secret is not set, nothing matches it. */
export function matches(given: string | null | undefined, secret: string | undefined): boolean {
  return !!given && !!secret?.trim() && timingSafeEqual(digest(given), digest(secret));
}
