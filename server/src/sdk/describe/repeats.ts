import type { Block } from './types';

/** Running totals of the text. `sum` adds fingerprints up, so the order does not matter. */
export interface Position {
  index: number;
  paragraphs: number;
  size: number;
  sum: number;
}

/** An element that groups others, and the text inside it. */
export interface Group {
  className?: string;
  /** No text stands before it in the article, other than its own layouts. */
  isFirst: boolean;
  start: Position;
  end: Position;
}

/** Anything shorter may well be a caption or a line of a song. */
const SMALLEST_LAYOUT = 60;

const amount = ({ start, end }: Group, key: keyof Position) => (end[key] - start[key]) | 0;

/** Whether a group is a second layout of its sibling, although nothing names a screen. */
export function isSecondLayout(group: Group, sibling: Group): boolean {
  const isCopy =
    sibling.end.size === group.start.size &&
    amount(group, 'size') >= SMALLEST_LAYOUT &&
    amount(group, 'size') === amount(sibling, 'size') &&
    amount(group, 'sum') === amount(sibling, 'sum');
  if (!isCopy) return false;
  // Groups that look alike are a chorus sung twice, unless the article starts with them.
  return (
    group.className !== sibling.className || (sibling.isFirst && amount(group, 'paragraphs') > 1)
  );
}

/**
 * Returns a test to run on each block in order. A text is kept as many times as any one screen
 * shows it, so a refrain stays and a copy for another width goes.
 */
export function repeatFilter(blocks: Block[]): (index: number) => boolean {
  const timesKept = new Map<number, number>();
  const timesOnScreen = new Map<string, number>();
  const hasScreens = blocks.some(({ screen }) => screen !== blocks[0].screen);
  let copyUntil = 0;
  return (index) => {
    const block = blocks[index];
    copyUntil = Math.max(copyUntil, block.copyUntil ?? 0);
    if (block.picture) return true;
    if (index < copyUntil) return false;
    if (!hasScreens) return true;
    const key = `${block.screen} ${block.fingerprint}`;
    const times = (timesOnScreen.get(key) ?? 0) + 1;
    timesOnScreen.set(key, times);
    if (times <= (timesKept.get(block.fingerprint) ?? 0)) return false;
    timesKept.set(block.fingerprint, times);
    return true;
  };
}
