import { isSameRow, type Scene } from './context';
import { refusal, TEXT_OVER_ARTICLE } from './values';
import { formatValue, hasMarker, isBlank, parseValue } from '../fields/marker';
import { inBlock, spotAt, valueAt, type Spot } from '../fields/find';

/** The saved value that this one writes over or, in a block without an id, was copied from. */
function savedValue({ saved, isNewLocale }: Scene, spot: Spot): unknown {
  const slot = inBlock(spot) ? parseValue(valueAt(spot)).slot : null;
  const sameRow = isNewLocale ? null : saved.find((other) => isSameRow(other, spot));
  const source = sameRow ?? spotAt(saved, { field: spot.field, slot });
  return source ? valueAt(source) : undefined;
}

/** Brings a form's data up to date with the articles that changed between two reads of the entry. */
export function keepNewerArticles(before: Scene, now: Scene): void {
  for (const spot of now.incoming) {
    const [older, newer] = [savedValue(before, spot), savedValue(now, spot)];
    const hasChanged = older !== newer && newer !== undefined && [older, newer].some(hasMarker);
    if (valueAt(spot) === undefined || !hasChanged) continue;

    const [sent, was, is] = [valueAt(spot), older, newer].map(parseValue);
    const saysNothingNew = sent.revision
      ? sent.revision === was.revision
      : isBlank(sent.body) || sent.body === was.body;
    if (saysNothingNew) spot.holder[spot.name] = newer;
    else if (is.revision && !sent.revision) throw refusal(spot, TEXT_OVER_ARTICLE);
    else spot.holder[spot.name] = formatValue({ ...sent, slot: is.slot });
  }
}
