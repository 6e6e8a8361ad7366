import { parseStandIn, type StandIn } from '../../../../contracts/stand-in';
import type { Entry, EntryRef, EntryWrite } from '../../host';
import type { Admin } from '../../platform/admins';
import type { Plugin } from '../../platform/plugin';
import { spotsOf } from '../fields/locate';
import { parseValue } from '../fields/marker';
import {
  findSpots,
  inBlock,
  placeOf,
  spotAt,
  spotAtPath,
  valueAt,
  type Spot,
} from '../fields/find';

/** A write that carries an admin's form. */
export interface FormWrite extends EntryWrite {
  admin: Admin;
  /** Strapi lays a duplicate's form over the original, so what the form leaves out is copied. */
  isDuplicate: boolean;
}

/** What a form's write meets in the database. */
export interface Scene {
  plugin: Plugin;
  write: FormWrite;
  incoming: Spot[];
  /** The draft being written. For a new locale, another locale, whose shared fields it takes over. */
  entry: Entry | null;
  isNewLocale: boolean;
  saved: Spot[];
  locales: EntryRef[];
}

export async function loadScene(plugin: Plugin, write: FormWrite): Promise<Scene> {
  const { contentType, documentId, locale, data } = write;
  const ref = documentId ? { contentType, documentId, locale } : null;
  const locales = ref ? await plugin.host.findLocales(ref) : [];
  const own = ref && (await plugin.host.findDraft(ref));
  const entry = own ?? (locales[0] ? await plugin.host.findDraft(locales[0]) : null);
  const saved = (entry ? spotsOf(plugin, entry) : []).filter((spot) => own || spot.shared);
  const incoming = findSpots(plugin.strapi, contentType, data);
  return { plugin, write, incoming, entry, isNewLocale: !own && entry !== null, saved, locales };
}

export const isSameRow = (a: Spot, b: Spot): boolean =>
  a.field === b.field &&
  a.ownerUid === b.ownerUid &&
  (!inBlock(a) || String(a.holder.id) === String(b.holder.id));

/** A new locale's blocks have no ids. Their position counts, unless the list was rearranged. */
function twinInNewLocale({ saved, incoming }: Scene, spot: Spot): Spot | null {
  const twin = spotAtPath(saved, spot.path.join('.'));
  if (twin?.ownerUid !== spot.ownerUid) return null;
  const inField = (spots: Spot[]) => spots.filter(({ field }) => field === spot.field);
  const { slot } = parseValue(valueAt(twin));
  const hasMoved = inField(incoming).some(
    (other) => other !== spot && slot && parseStandIn(valueAt(other))?.place.slot === slot,
  );
  return hasMoved || inField(incoming).length !== inField(saved).length ? null : twin;
}

/** The saved spot that an incoming one writes over. */
export function twinOf(scene: Scene, spot: Spot): Spot | null {
  if (scene.isNewLocale) return twinInNewLocale(scene, spot);
  return scene.saved.find((other) => isSameRow(other, spot)) ?? null;
}

/** The saved spot that a stand-in was read from, if it has come back to it. */
export function homeOf(
  scene: Scene,
  spot: Spot,
  twin: Spot | null,
  { place }: StandIn,
): Spot | null {
  const { entry, locales, saved, incoming, isNewLocale } = scene;
  const documents = spot.shared ? locales : [entry];
  const isSameField =
    place.contentType === entry?.contentType &&
    documents.some((ref) => ref?.documentId === place.documentId) &&
    place.locale === (spot.shared ? null : entry.locale) &&
    place.field === spot.field;
  if (!isSameField) return null;
  if (twin && (place.slot === null || place.slot === placeOf(entry, twin).slot)) return twin;

  // The block has lost its id on the way. It is a duplicate if the original is in the form too.
  const home = spotAt(saved, place);
  const isTaken = home && !isNewLocale && incoming.some((other) => isSameRow(other, home));
  return isTaken ? null : home;
}
