import type { Difference } from '../../../contracts/changes';
import { useText } from '../i18n';

const COUNTS = ['wordsAdded', 'wordsRemoved', 'picturesAdded', 'picturesRemoved'] as const;

/** What changed, in one line. */
export function useDifferenceText(): (difference: Difference) => string {
  const { t } = useText();
  return (difference) => {
    const { kind } = difference;
    if (kind !== 'content') return t(`difference.${kind}`);
    const names = COUNTS.filter((name) => difference[name] > 0);
    return names.map((name) => t(`difference.${name}`, { count: difference[name] })).join(', ');
  };
}
