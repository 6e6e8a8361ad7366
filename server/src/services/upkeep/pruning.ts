import { inBatches } from '../../platform/database';
import { log } from '../../platform/log';
import type { Plugin } from '../../platform/plugin';
import { LONGEST_MARKER, MARKER_OPENING, parseValue } from '../fields/marker';
import { onHistoryGrowth } from '../history/growth';
import { listSummaries, revisions } from '../history/revisions';
import { contentColumns, scanColumn } from './scan';

/** After a scan, pruning rests this many times as long. A large site is thus scanned rarely. */
const REST_FACTOR = 50;

/** A copy can be made by any program, so only the content itself says what is in use. */
async function revisionsInUse({ strapi }: Plugin): Promise<Set<string | null>> {
  const used = new Set<string | null>();
  const scan = { needle: MARKER_OPENING, tail: LONGEST_MARKER };
  for (const column of contentColumns(strapi, ['richtext'])) {
    for await (const value of scanColumn(strapi, column, scan))
      used.add(parseValue(value).revision);
  }
  return used;
}

async function surplusOf(plugin: Plugin, material: string, keep: number): Promise<string[]> {
  const history = await listSummaries(plugin, material);
  // "Stop using Verstka" can give the latest text back, however old it is.
  const keptText = history.find(({ kind }) => kind === 'text');
  return history.slice(keep).flatMap((row) => (row === keptText ? [] : row.uuid));
}

export async function pruneRevisions(plugin: Plugin, materials: string[]): Promise<void> {
  const { keepRevisions } = plugin.settings.recent();
  const surplus: string[] = [];
  for (const material of materials) {
    surplus.push(...(await surplusOf(plugin, material, keepRevisions)));
  }
  if (surplus.length === 0) return;
  const used = await revisionsInUse(plugin);
  for (const batch of inBatches(surplus.filter((uuid) => !used.has(uuid)))) {
    await revisions(plugin).deleteMany({ where: { uuid: { $in: batch } } });
  }
}

const waiting = new Set<string>();
let timer: NodeJS.Timeout | undefined;
let restUntil = 0;

async function pruneWaiting(plugin: Plugin): Promise<void> {
  const materials = [...waiting];
  waiting.clear();
  const startedAt = Date.now();
  await pruneRevisions(plugin, materials).catch((error: unknown) =>
    log(plugin, 'warn', 'Old revisions could not be pruned', error),
  );
  restUntil = Date.now() + (Date.now() - startedAt) * REST_FACTOR;
  timer = undefined;
  if (waiting.size > 0) schedulePruning(plugin);
}

function schedulePruning(plugin: Plugin): void {
  const delay = Math.max(100, restUntil - Date.now());
  timer ??= setTimeout(() => void pruneWaiting(plugin), delay).unref();
}

/** Prunes in the background, since the editor is waiting for an answer. Returns a way to stop. */
export function pruneAfterChanges(plugin: Plugin): () => void {
  const stopListening = onHistoryGrowth((material) => {
    waiting.add(material);
    schedulePruning(plugin);
  });
  return () => {
    stopListening();
    clearTimeout(timer);
    timer = undefined;
    waiting.clear();
  };
}
