import { log } from '../../platform/log';
import { hasLeft } from '../../platform/owners';
import type { Plugin } from '../../platform/plugin';
import { sweepWorkspaces } from '../../sdk/workspace';
import { pruneActivity } from '../activity/entries';
import { showCutOffSaves } from '../activity/record';
import { noteArticleTypes } from '../history/materials';
import { REVISION } from '../history/revisions';
import { discardFiles } from '../media/discard';
import { trackedFiles } from '../media/tracked-files';
import { pruneAfterChanges, pruneRevisions } from './pruning';

const HOUR_MS = 60 * 60 * 1000;
/** Longer than any save. */
const ABANDONED_MS = 6 * HOUR_MS;
const SETTINGS_REFRESH_MS = 5000;

async function removeAbandonedFiles(plugin: Plugin): Promise<void> {
  const rows = await trackedFiles(plugin.strapi).findMany({ where: { owner: { $notNull: true } } });
  const gone = rows.flatMap(({ owner, usedAt }) =>
    owner && hasLeft(owner, usedAt, ABANDONED_MS) ? owner : [],
  );
  if (gone.length > 0) await discardFiles(plugin, { owner: { $in: [...new Set(gone)] } });
}

async function pruneLongHistories(plugin: Plugin): Promise<void> {
  const { db } = plugin.strapi;
  const materials: string[] = await db
    .getConnection(db.metadata.get(REVISION).tableName)
    .groupBy('material')
    .havingRaw('count(*) > ?', [plugin.settings.recent().keepRevisions])
    .pluck('material');
  await pruneRevisions(plugin, materials);
}

/** Every step is safe to run on several instances at once. */
export async function runUpkeep(plugin: Plugin): Promise<void> {
  await plugin.settings.read();
  for (const step of [
    noteArticleTypes,
    showCutOffSaves,
    sweepWorkspaces,
    removeAbandonedFiles,
    pruneActivity,
    pruneLongHistories,
  ]) {
    await step(plugin).catch((error: unknown) => log(plugin, 'warn', 'Upkeep failed', error));
  }
}

let timers: NodeJS.Timeout[] = [];
let stopPruning: (() => void) | undefined;

/** Waits for the server to listen: `strapi import` loads plugins too, and must be left alone. */
export function startUpkeep(plugin: Plugin): void {
  // If the database is away, Strapi says so on every request; the next round tries again.
  const quietly = (work: () => Promise<unknown>) => () => void work().catch(() => {});
  const upkeep = quietly(() => runUpkeep(plugin));
  stopPruning = pruneAfterChanges(plugin);
  plugin.strapi.server.httpServer.once('listening', () => {
    upkeep();
    timers = [
      setInterval(upkeep, HOUR_MS).unref(),
      setInterval(quietly(plugin.settings.read), SETTINGS_REFRESH_MS).unref(),
    ];
  });
}

export function stopUpkeep(): void {
  timers.forEach(clearInterval);
  stopPruning?.();
}
