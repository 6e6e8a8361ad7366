import { Job, type Pace } from '../../platform/job';
import { log } from '../../platform/log';
import type { Plugin } from '../../platform/plugin';
import { sweepWorkspaces } from '../../sdk/workspace';
import { pruneActivity } from '../activity/entries';
import { showCutOffSaves } from '../activity/record';
import { purgeExpired } from '../deleted/purge';
import { forgetDeletedRows, noteNewRows, reviewUses } from '../fields/use-tracking';
import { noteArticleTypes } from '../history/materials';
import { lookForMoves } from '../media/moves';
import { removeAbandonedFiles } from './abandoned-files';
import { fillDerivedFields } from './derived-fill';
import { adoptFirstReleaseFiles } from './first-release-files';
import { followMovedFiles } from './moved-files';
import { packHistories } from './packing';
import { makeMissingSizes, recallPicturesElsewhere } from './picture-sizes';
import { pruneLongHistories, pruneRevisions } from './pruning';

const SECOND_MS = 1000;
const HOUR_MS = 60 * 60 * SECOND_MS;

type Step = (plugin: Plugin, stopped: AbortSignal) => Promise<unknown>;

const HOURLY: Step[] = [
  ({ settings }) => settings.read(),
  adoptFirstReleaseFiles,
  noteArticleTypes,
  showCutOffSaves,
  sweepWorkspaces,
  removeAbandonedFiles,
  pruneActivity,
  pruneLongHistories,
  noteNewRows,
  forgetDeletedRows,
  purgeExpired,
  reviewUses,
];

const every = (delayMs: number): Pace => ({ delayMs, repeats: true });

/** All background work. Every step is safe to run on several instances at once. */
export function createJobs(plugin: Plugin, grown: Set<string>) {
  const job = (steps: Step[], pace: Pace, { quiet = false } = {}): Job =>
    new Job(async (stopped) => {
      for (const step of steps) {
        if (stopped.aborted) return;
        await step(plugin, stopped).catch((error: unknown) => {
          if (!quiet && !stopped.aborted) log(plugin, 'warn', 'Upkeep failed', error);
        });
      }
    }, pace);

  const pruneGrown: Step = () => {
    const materials = [...grown];
    grown.clear();
    return pruneRevisions(plugin, materials);
  };

  const moves = job([followMovedFiles], { delayMs: 0, restFactor: 1 });
  let lookedUpTo = 0;
  // Nothing tells of an import by another process, or of URLs that are changed in SQL.
  const watchForMoves: Step = async ({ strapi }) => {
    const { keys, next } = await lookForMoves(strapi, lookedUpTo);
    lookedUpTo = next;
    if (keys.length > 0) moves.wake();
  };

  const sizes = job([makeMissingSizes], { delayMs: SECOND_MS / 2 });
  const derived = job([fillDerivedFields], { delayMs: 0 });
  const resume: Step = async () => [sizes, derived].forEach((each) => each.wake());
  return {
    derived,
    moves,
    sizes,
    start: job([recallPicturesElsewhere], { delayMs: 0 }),
    // If the database is away, Strapi says so on every request.
    watch: job([plugin.settings.read, watchForMoves], every(5 * SECOND_MS), { quiet: true }),
    // For work that another instance has left, that an import has brought, or that failed for a while.
    resume: job([resume], every(60 * SECOND_MS)),
    hourly: job(HOURLY, every(HOUR_MS)),
    // On its own, since after an upgrade it has every history to go through.
    packing: job([packHistories], every(HOUR_MS)),
    pruning: job([pruneGrown], { delayMs: 100, restFactor: 50 }),
  };
}
