import {
  BLANK_STAND_IN,
  mentionsStandIn,
  parseStandIn,
  type StandIn,
} from '../../../../contracts/stand-in';
import { hasDrafts, schemaOf, type Entry, type EntryRef, type EntryWrite } from '../../host';
import type { Admin } from '../admins';
import { findMaterial } from '../articles/materials';
import { hasKeptText } from '../articles/revisions';
import { PluginError } from '../errors';
import type { Plugin } from '../plugin';
import { copyOfHtml, copyOfStandIn } from './copies';
import { isCustomField, isVerstkaField } from './fields';
import { spotsOf } from './locate';
import { formatValue, hasMarker, isBlank, newSlot, parseValue, type StoredValue } from './marker';
import { findSpots, inBlock, placeOf, spotAt, spotAtPath, valueAt, type Spot } from './spots';

/** What a form's write meets in the database. */
interface Scene {
  plugin: Plugin;
  admin: Admin;
  write: EntryWrite;
  incoming: Spot[];
  /** The draft being written. For a new locale, another locale, whose shared fields it takes over. */
  entry: Entry | null;
  isNewLocale: boolean;
  saved: Spot[];
  locales: EntryRef[];
}

async function loadScene(base: Pick<Scene, 'plugin' | 'admin' | 'write' | 'incoming'>) {
  const { plugin, write } = base;
  const scene: Scene = { ...base, entry: null, isNewLocale: false, saved: [], locales: [] };
  if (!write.documentId) return scene;
  const ref = { ...write, documentId: write.documentId };
  await plugin.host.lock(ref);
  const locales = await plugin.host.findLocales(ref);
  const own = await plugin.host.findDraft(ref);
  const entry = own ?? (locales[0] ? await plugin.host.findDraft(locales[0]) : null);
  const saved = (entry ? spotsOf(plugin, entry) : []).filter((spot) => own || spot.shared);
  return { ...scene, entry, isNewLocale: !own, saved, locales };
}

const isSameRow = (a: Spot, b: Spot): boolean =>
  a.field === b.field &&
  a.ownerUid === b.ownerUid &&
  (!inBlock(a) || String(a.holder.id) === String(b.holder.id));

/** The saved spot that an incoming one writes over. */
function twinOf({ saved, isNewLocale }: Scene, spot: Spot): Spot | null {
  if (!isNewLocale) return saved.find((other) => isSameRow(other, spot)) ?? null;
  const twin = spotAtPath(saved, spot.path.join('.'));
  return twin?.ownerUid === spot.ownerUid ? twin : null;
}

/** Leaving the key out is the surest way to keep a value: the column is not written at all. */
function keep(scene: Scene, spot: Spot, source: Spot): void {
  if (!scene.isNewLocale && isSameRow(spot, source)) delete spot.holder[spot.name];
  else spot.holder[spot.name] = valueAt(source);
}

function put(spot: Spot, twin: Spot | null, content: Omit<StoredValue, 'slot'>): void {
  const ownSlot = parseValue(twin && valueAt(twin)).slot ?? (content.revision && newSlot());
  spot.holder[spot.name] = formatValue({ ...content, slot: inBlock(spot) ? ownSlot : null });
}

/** The saved spot that a stand-in was read from, if it has come back to it. */
function homeOf(scene: Scene, spot: Spot, twin: Spot | null, { place }: StandIn): Spot | null {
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

const textRefused = (spot: Spot): PluginError =>
  new PluginError(
    'invalid_request',
    `"${spot.field}" holds a Verstka article, so the text typed there cannot be saved. Copy the text and take it out of the field, or choose "Stop using Verstka" first.`,
    { path: spot.path },
  );

function settleEmpty(scene: Scene, spot: Spot, twin: Spot | null): void {
  const stored = parseValue(twin && valueAt(twin));
  const isCustom = isCustomField(spot.attribute);
  if (twin && (stored.revision || isCustom || !stored.body)) return keep(scene, spot, twin);
  if (stored.slot) return put(spot, twin, { body: '', revision: null });
  if (!isCustom) return;
  // The editor opens only on a saved entry, so a required article cannot be asked for yet.
  const isLive = !hasDrafts(schemaOf(scene.plugin.strapi, scene.write.contentType));
  spot.holder[spot.name] = spot.attribute.required && (isLive || scene.entry?.live) ? '' : null;
}

async function settleText(scene: Scene, spot: Spot, twin: Spot | null, text: string) {
  const { plugin, admin, entry } = scene;
  const stored = parseValue(twin && valueAt(twin));
  if (twin && (text === stored.body || text === valueAt(twin))) return keep(scene, spot, twin);

  if (twin && entry && stored.revision) {
    // A form that was loaded before the article replaced this very text has nothing new to say.
    const material = await findMaterial(plugin, placeOf(entry, twin));
    if (material && (await hasKeptText(plugin, material, text))) return keep(scene, spot, twin);
    throw textRefused(spot);
  }
  const typed = parseValue(text);
  put(spot, twin, typed.revision ? await copyOfHtml(plugin, admin, typed, spot) : typed);
}

async function settle(scene: Scene, spot: Spot): Promise<void> {
  const value = valueAt(spot) ?? '';
  if (typeof value !== 'string') return;
  const twin = twinOf(scene, spot);
  const standIn = parseStandIn(value);
  if (!standIn) {
    if (isBlank(value) || value === BLANK_STAND_IN) return settleEmpty(scene, spot, twin);
    return settleText(scene, spot, twin, value);
  }
  if (standIn.beside) throw textRefused(spot);
  const home = homeOf(scene, spot, twin, standIn);
  if (home) return keep(scene, spot, home);
  put(spot, twin, await copyOfStandIn(scene.plugin, scene.admin, standIn, spot));
}

/** Turns a form's stand-ins back into articles, so that a stale form cannot undo a save. */
export async function guardFormWrite<Result>(
  plugin: Plugin,
  admin: Admin,
  write: EntryWrite,
  proceed: () => Promise<Result>,
): Promise<Result> {
  const incoming = findSpots(plugin.strapi, write.contentType, write.data);
  const guarded = incoming.filter((spot) => {
    const value = valueAt(spot);
    const isLeftOut = value === undefined && (write.documentId || !spot.attribute.required);
    if (isLeftOut && (!inBlock(spot) || spot.holder.id)) return false;
    const settings = plugin.settings.recent();
    return isVerstkaField(settings, spot) || mentionsStandIn(value) || hasMarker(value);
  });
  if (guarded.length === 0) return proceed();

  const result = await plugin.strapi.db.transaction(async () => {
    const scene = await loadScene({ plugin, admin, write, incoming });
    for (const spot of guarded) await settle(scene, spot);
    return proceed();
  });
  return result as Result;
}
