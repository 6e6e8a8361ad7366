import type { Row } from '../../host';
import type { Admin } from '../admins';
import { PluginError } from '../errors';
import type { Plugin } from '../plugin';
import { spotsOf, type Located } from './locate';
import { formatValue, newSlot, type StoredValue } from './marker';
import { inBlock, spotAtPath, valueAt, type Spot } from './spots';

const identityOf = ({ id, __component }: Row): Row => ({
  id,
  ...(!!__component && { __component }),
});

/** Update data that sets one value. Blocks are listed by id alone, which leaves them as they are. */
function patchFor(holder: Row, [name, ...rest]: Spot['path'], value: unknown): Row {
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
async function writeColumn({ strapi }: Plugin, spot: Spot, value: string | null): Promise<void> {
  await strapi.db
    .queryBuilder(spot.ownerUid)
    .update({ [spot.name]: value })
    .where({ id: spot.holder.id })
    .execute();
}

/** Strapi's own sync compares with an arbitrary row of the document, and can miss a change. */
async function shareWithLocales(plugin: Plugin, located: Located, value: string | null) {
  const { entry, spot } = located;
  if (!spot.shared || !entry.locale) return;
  for (const ref of await plugin.host.findLocales(entry)) {
    const sibling = ref.locale === entry.locale ? null : await plugin.host.findDraft(ref);
    const twin = sibling && spotAtPath(spotsOf(plugin, sibling), spot.path.join('.'));
    if (twin?.ownerUid === spot.ownerUid && valueAt(twin) !== value) {
      await writeColumn(plugin, twin, value);
    }
  }
}

/** Gives a block its slot, which the form and the API never show. The entry must be locked. */
export async function ensureSlot(plugin: Plugin, located: Located): Promise<Located> {
  if (!inBlock(located.spot) || located.place.slot) return located;
  const slot = newSlot();
  const stored = { ...located.stored, slot };
  await writeColumn(plugin, located.spot, formatValue(stored));
  await shareWithLocales(plugin, located, formatValue(stored));
  return { ...located, stored, place: { ...located.place, slot } };
}

/** Writes the draft's field as this admin. The entry must be locked. */
export async function writeField(
  plugin: Plugin,
  located: Located,
  content: Omit<StoredValue, 'slot'>,
  admin: Admin,
): Promise<void> {
  const { entry, spot, place } = located;
  const { maxLength, required } = spot.attribute;
  const text = formatValue({ ...content, slot: place.slot });
  if (maxLength && text.length > maxLength) {
    throw new PluginError(
      'too_large',
      `The article has ${text.length} characters, and the field "${spot.field}" takes at most ${maxLength}. Raise its maximum length in the Content-Type Builder.`,
    );
  }
  // Strapi refuses null for a required field of a live entry.
  const value = text || (required && entry.live ? '' : null);
  const data = { ...patchFor(entry.data, spot.path, value), updatedBy: admin.id };
  await plugin.host.update(entry, data);
  await shareWithLocales(plugin, located, value);
}
