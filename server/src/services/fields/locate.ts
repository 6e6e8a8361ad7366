import type { Target } from '../../../../contracts/article';
import type { Place } from '../../../../contracts/stand-in';
import { schemaOf, type Entry, type EntryRef } from '../../host';
import { assertCan, type Admin } from '../../platform/admins';
import { PluginError } from '../../platform/errors';
import type { Plugin } from '../../platform/plugin';
import { isVerstkaField } from './verstka-fields';
import { parseValue, type StoredValue } from './marker';
import { findSpots, ownPlaceOf, spotAt, spotAtPath, valueAt, withoutIndexes } from './find';
import type { Spot } from './find';

/** A field in a saved draft, with what it holds. */
export interface Located {
  entry: Entry;
  spot: Spot;
  place: Place;
  stored: StoredValue;
}

export const spotsOf = ({ strapi }: Plugin, entry: Entry): Spot[] =>
  findSpots(strapi, entry.contentType, entry.data);

export const isContentType = ({ strapi }: Plugin, uid: string): boolean =>
  schemaOf(strapi, uid)?.kind !== undefined;

async function requireDraft(plugin: Plugin, ref: EntryRef): Promise<Entry> {
  if (isContentType(plugin, ref.contentType)) {
    const entry = await plugin.host.findDraft(ref);
    if (entry) return entry;
    if ((await plugin.host.findLocales(ref)).length > 0) {
      const locale = JSON.stringify(ref.locale ?? 'default');
      throw new PluginError(
        'locale_not_found',
        `The entry has no ${locale} locale: it was deleted, or has not been saved yet.`,
      );
    }
  }
  throw new PluginError('entry_not_found', 'The entry was deleted, or has not been saved yet.');
}

const notAVerstkaField = (field: string): PluginError =>
  new PluginError(
    'not_a_verstka_field',
    `${JSON.stringify(field)} is not a Verstka field. Rich-text fields can be ticked in Settings → Verstka.`,
  );

function locate(plugin: Plugin, entry: Entry, spot: Spot | null, field: string): Located {
  if (!spot && field.includes('.')) {
    throw new PluginError(
      'block_not_found',
      'The block that holds this article was deleted, or has not been saved yet.',
    );
  }
  if (!spot) throw notAVerstkaField(field);
  const stored = parseValue(valueAt(spot));
  const place = ownPlaceOf(entry, spotsOf(plugin, entry), spot);
  return { entry, spot, place, stored: { ...stored, slot: place.slot } };
}

/** An article in a field that is no longer ticked must stay within reach. */
function forChange({ settings }: Plugin, located: Located): Located {
  if (located.stored.revision || isVerstkaField(settings.recent(), located.spot)) return located;
  throw notAVerstkaField(located.spot.field);
}

function spotOfTarget(spots: Spot[], { field, blockId, zoneComponent }: Target): Spot | null {
  if (blockId === undefined) return spotAtPath(spots, field);
  const wanted = withoutIndexes(field.split('.'));
  const isWanted = (spot: Spot): boolean =>
    spot.field === wanted &&
    spot.holder.id === blockId &&
    spot.zoneComponent === (zoneComponent ?? null);
  return spots.find(isWanted) ?? null;
}

/** Finds the field that the panel names, if this admin may do `action` to it. */
export async function locateTarget(
  plugin: Plugin,
  admin: Admin,
  action: 'read' | 'update',
  target: Target,
  status: 'draft' | 'published' = 'draft',
): Promise<Located> {
  const { contentType, documentId, locale } = target;
  const draft = await requireDraft(plugin, { contentType, documentId, locale: locale || null });
  const wantsPublished = status === 'published' && !draft.live;
  const entry = wantsPublished ? await plugin.host.findPublished(draft) : draft;
  const spot = entry && spotOfTarget(spotsOf(plugin, entry), target);
  // Whoever changes an article sees it too, in the editor or in the answer.
  for (const needed of new Set([action, 'read'] as const)) {
    await assertCan(plugin, admin, needed, draft, spot?.permissionField);
  }
  if (!entry) throw new PluginError('entry_not_found', 'The entry is not published.');
  const located = locate(plugin, entry, spot, target.field);
  return action === 'update' ? forChange(plugin, located) : located;
}

/** Finds a place again, wherever its block has moved. A shared field is looked up in `locale`. */
export async function locatePlace(
  plugin: Plugin,
  place: Place,
  locale: string | null,
): Promise<Located> {
  const entry = await requireDraft(plugin, { ...place, locale: place.locale ?? locale });
  const spot = spotAt(spotsOf(plugin, entry), place);
  return forChange(plugin, locate(plugin, entry, spot, place.field));
}

/** The text at a place in this version of an entry; null if there is no such version or block. */
export function valueIn(plugin: Plugin, entry: Entry | null, place: Place): string | null {
  const spot = entry && spotAt(spotsOf(plugin, entry), place);
  return spot && String(valueAt(spot) ?? '');
}

/** The same field in the published version. */
export async function publishedValue(plugin: Plugin, located: Located): Promise<StoredValue> {
  const entry = await plugin.host.findPublished(located.entry);
  return parseValue(valueIn(plugin, entry, located.place));
}
