import { transaction, type EntryRef, type Row } from '../../host';
import { PluginError } from '../../platform/errors';
import type { Plugin } from '../../platform/plugin';
import { spotsOf, type Located } from './locate';
import { formatValue, newSlot, type StoredValue } from './marker';
import { inBlock, spotAt, spotAtPath, valueAt, type Spot } from './find';

const identityOf = ({ id, __component }: Row): Row => ({
  id,
  ...(!!__component && { __component }),
});

/** Update data that sets one value. Blocks are listed by id alone, which leaves them as they are. */
export function patchFor(holder: Row, [name, ...rest]: Spot['path'], value: unknown): Row {
  if (rest.length === 0) return { [name]: value };
  const inside = (item: Row, path: Spot['path']): Row => ({
    ...identityOf(item),
    ...patchFor(item, path, value),
  });
  const child = holder[name];
  if (!Array.isArray(child)) return { [name]: inside(child as Row, rest) };
  const [index, ...below] = rest;
  return { [name]: child.map((item, i) => (i === index ? inside(item, below) : identityOf(item))) };
}

/** Sets the column alone: no lifecycle runs, and the entry does not become Modified. */
export async function writeColumn(
  { strapi }: Plugin,
  spot: Spot,
  value: string | null,
): Promise<void> {
  await strapi.db
    .queryBuilder(spot.ownerUid)
    .update({ [spot.name]: value })
    .where({ id: spot.holder.id })
    .execute();
}

/** A shared field in another locale. Blocks there may be in another order, if a sync was missed. */
function counterpart(spots: Spot[], { spot, place }: Located): Spot | null {
  const atPath = spotAtPath(spots, spot.path.join('.'));
  const isAlike = atPath?.ownerUid === spot.ownerUid && valueAt(atPath) === valueAt(spot);
  return isAlike ? atPath : spotAt(spots, place);
}

/** Strapi's own sync compares with an arbitrary row of the document, and can miss a change. */
export async function shareWithLocales(plugin: Plugin, located: Located, value: string | null) {
  const { entry, spot } = located;
  if (!spot.shared || !entry.locale) return;
  for (const ref of await plugin.host.findLocales(entry)) {
    const sibling = ref.locale === entry.locale ? null : await plugin.host.findDraft(ref);
    const twin = sibling && counterpart(spotsOf(plugin, sibling), located);
    if (twin && valueAt(twin) !== value) await writeColumn(plugin, twin, value);
  }
}

export function fitInto(
  { attribute: { minLength, maxLength }, field }: Spot,
  stored: StoredValue,
): string {
  const text = formatValue(stored, minLength);
  if (!maxLength || text.length <= maxLength) return text;
  throw new PluginError(
    'too_large',
    `The field "${field}" takes at most ${maxLength} characters, and Verstka needs ${text.length}. Raise its maximum length in the Content-Type Builder.`,
  );
}

/** Gives a block its slot, which the form and the API never show. The entry must be locked. */
export async function ensureSlot(plugin: Plugin, located: Located): Promise<Located> {
  if (!inBlock(located.spot) || located.place.slot) return located;
  const slot = newSlot();
  const stored = { ...located.stored, slot };
  const value = fitInto(located.spot, stored);
  await writeColumn(plugin, located.spot, value);
  await shareWithLocales(plugin, located, value);
  return { ...located, stored, place: { ...located.place, slot } };
}

/** Runs `work` in a transaction. Read the entry inside it: only then is it sure to stay as read. */
export const withEntryLock = <Result>(
  { host, strapi }: Plugin,
  ref: EntryRef,
  work: () => Promise<Result>,
): Promise<Result> => host.withLock(ref, () => transaction(strapi, work));
