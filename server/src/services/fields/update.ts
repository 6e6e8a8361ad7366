import { isDeepStrictEqual } from 'node:util';
import { beforeRowUpdate, transaction, type Row, type WriteGuard } from '../../host';
import type { Admin } from '../../platform/admins';
import { PluginError } from '../../platform/errors';
import type { Plugin } from '../../platform/plugin';
import { throughAppCode } from './app-code';
import { locatePlace, valueIn, type Located } from './locate';
import { parseValue, type Content } from './marker';
import { findSpots, spotAt, valueAt } from './find';
import { fitInto, patchFor, shareWithLocales, withEntryLock, writeColumn } from './write';

export interface FieldUpdate {
  located: Located;
  content: Content;
  admin: Admin;
  /** Stores what belongs with the value, in its transaction. It gets the field as it is by then. */
  record(located: Located): Promise<void>;
  /** Whether what `record` stored is in the database. */
  isRecorded(): Promise<boolean>;
}

export interface UpdateResult {
  /** `altered`: the article, with other HTML. `other`: it was stored, and then written over. */
  holds: 'content' | 'altered' | 'other';
  /** What failed after the value was stored. */
  failure?: unknown;
}

const notStored = (why: string): PluginError =>
  new PluginError('not_stored', `Nothing was stored: the site's code ${why}.`);

const blocksOf = ({ entry, spot }: Located): Row => patchFor(entry.data, spot.path, null);

/** The update lists the blocks around the field. An old list would delete those added since. */
function followBlocks({ strapi }: Plugin, data: Row, before: Located, now: Located): void {
  if (isDeepStrictEqual(blocksOf(before), blocksOf(now))) return;
  const sent = spotAt(findSpots(strapi, now.entry.contentType, data), now.place);
  Object.assign(data, patchFor(now.entry.data, now.spot.path, sent ? valueAt(sent) : undefined));
}

/** Runs when the app's lifecycles have had their say, just before Strapi writes the row. */
async function recordWith(plugin: Plugin, update: FieldUpdate, value: string | null) {
  const { located, content } = update;
  const { revision, slot } = parseValue(value);
  if (revision !== content.revision || slot !== located.place.slot) {
    throw notStored('changed or removed the comment that marks a Verstka article');
  }
  // Strapi 4's write has no transaction to join, so the value goes into the plugin's.
  const isOwnTransaction = !plugin.strapi.db.inTransaction();
  await transaction(plugin.strapi, async () => {
    await update.record(located);
    if (isOwnTransaction) await writeColumn(plugin, located.spot, value);
    await shareWithLocales(plugin, located, value);
  });
}

/**
 * Writes the draft's field as this admin, as an ordinary update, and says what the database then
 * holds. It throws if nothing was stored. Call it with no lock and no transaction.
 */
export async function updateField(plugin: Plugin, update: FieldUpdate): Promise<UpdateResult> {
  const { content, admin } = update;
  let { located } = update;
  const { entry, spot, place } = located;
  const text = fitInto(spot, { ...content, slot: place.slot });
  // Strapi refuses null for a required field of a live entry.
  const value = text || (spot.attribute.required && entry.live ? '' : null);
  const data = { ...patchFor(entry.data, spot.path, value), updatedBy: admin.id };
  let written: string | undefined;
  let result: unknown;

  const guard: WriteGuard = async (data, write) => {
    if (written !== undefined && (await update.isRecorded())) return result;
    written = undefined;
    const before = located;
    located = await locatePlace(plugin, place, entry.locale);
    followBlocks(plugin, data, before, located);
    const { ownerUid: uid, holder, name: column } = located.spot;
    const onValue = async (final: unknown): Promise<void> => {
      await recordWith(plugin, { ...update, located }, final as string | null);
      written = String(final ?? '');
    };
    const watch = { uid, id: holder.id, column, onValue };
    result = await beforeRowUpdate(plugin.strapi, watch, write);
    if (written === undefined) throw notStored('took the field out of the update');
    return result;
  };
  const sent = await throughAppCode((own) => plugin.host.update(entry, data, own), guard);

  async function observe(): Promise<UpdateResult['holds'] | null> {
    const held = valueIn(plugin, await plugin.host.findDraft(entry), place);
    const isRecorded = await update.isRecorded();
    const isThere = content.revision
      ? parseValue(held).revision === content.revision
      : held === (written ?? text);
    if (!isThere) return isRecorded ? 'other' : null;
    // The app's code has made the write itself, around the guard.
    if (!isRecorded) await update.record(located);
    return held === text ? 'content' : 'altered';
  }
  const holds = await withEntryLock(plugin, entry, observe).catch((error: unknown) => {
    // With the database gone, a write that met no error is more likely stored than not.
    if (written === undefined || sent.failure) throw sent.failure ?? error;
    return 'content' as const;
  });
  if (!holds) throw sent.failure ?? notStored('skipped or undid the update');
  return { holds, failure: sent.failure };
}
