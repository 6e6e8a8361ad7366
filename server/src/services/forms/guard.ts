import { mentionsStandIn } from '../../../../contracts/stand-in';
import type { WriteGuard } from '../../host';
import { copySharedFields } from '../../host/shared-fields';
import type { Plugin } from '../../platform/plugin';
import { isVerstkaField } from '../fields/verstka-fields';
import { keepNewerArticles } from './races';
import { loadScene, twinOf, type FormWrite, type Scene } from './context';
import { settle } from './values';
import { hasMarker } from '../fields/marker';
import { findSpots, inBlock, valueAt, type Spot } from '../fields/find';

const isMarked = (spot: Spot | null): boolean => spot !== null && hasMarker(valueAt(spot));

const isOurs = ({ settings }: Plugin, spot: Spot): boolean =>
  isVerstkaField(settings.recent(), spot) || mentionsStandIn(valueAt(spot)) || isMarked(spot);

/**
 * Strapi 5 shows a new locale's shared components as empty. It then fills them from the published
 * version, or not at all, and writes the result over the drafts of the other locales.
 */
async function inheritSharedBlocks({ plugin, write, entry, saved }: Scene) {
  const names = saved
    .filter((spot) => inBlock(spot) && isOurs(plugin, spot))
    .map(({ path }) => path[0])
    .filter((name) => [write.data[name] ?? []].flat().length === 0);
  if (names.length === 0) return;
  const shared = await copySharedFields(plugin.strapi, write.contentType, entry?.data.id);
  for (const name of names) write.data[name] = shared[name];
}

async function settleForm(scene: Scene): Promise<void> {
  // Paired first, since settling changes the values that tell blocks apart.
  const pairs = scene.incoming.map((spot) => ({ spot, twin: twinOf(scene, spot) }));
  for (const { spot, twin } of pairs) {
    if (isOurs(scene.plugin, spot) || isMarked(twin)) await settle(scene, spot, twin);
  }
  if (scene.isNewLocale) await inheritSharedBlocks(scene);
}

/**
 * Turns a form's stand-ins back into articles before the app's code sees them. The guard that it
 * gives keeps whatever is saved while that code runs, so that a stale form cannot undo a save.
 */
export async function guardFormWrite(
  plugin: Plugin,
  write: FormWrite,
): Promise<WriteGuard | undefined> {
  const incoming = findSpots(plugin.strapi, write.contentType, write.data);
  const hasOurFields = incoming.some((spot) => isOurs(plugin, spot));
  if (!hasOurFields && !plugin.settings.mayHoldArticles(write.contentType)) return undefined;
  let scene = await loadScene(plugin, write);
  // An article needs guarding even in a field that is no longer ticked, or that the form lacks.
  if (!hasOurFields && !scene.saved.some(isMarked)) return undefined;
  await settleForm(scene);

  return async (data, store) => {
    const now = await loadScene(plugin, { ...write, data });
    keepNewerArticles(scene, now);
    scene = now;
    return store();
  };
}
