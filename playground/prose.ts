/** Text that compresses as badly as real prose does. The same seed gives the same paragraphs. */
export function paragraphsOfProse(bytes: number, seed = 1): string[] {
  let state = seed;
  const random = (): number => (state = (Math.imul(state, 1664525) + 1013904223) >>> 0) / 2 ** 32;
  const pick = (count: number): number => Math.floor(random() * count);
  const letters = 'eeeettaaooiinnsshhrrdlcumwfgypbvk';
  const words = Array.from({ length: 20_000 }, (_, rank) =>
    Array.from(
      { length: 2 + pick(2 + Math.log2(rank + 1) * 0.6) },
      () => letters[pick(letters.length)],
    ).join(''),
  );
  // Zipf's law: a few words are very common, and most are rare.
  const word = (): string => words[Math.floor(words.length ** random()) - 1];
  const sentence = (): string => `${Array.from({ length: 6 + pick(14) }, word).join(' ')}.`;
  const paragraphs: string[] = [];
  for (let size = 0; size < bytes; size += paragraphs[paragraphs.length - 1].length) {
    paragraphs.push(Array.from({ length: 2 + pick(5) }, sentence).join(' '));
  }
  return paragraphs;
}
