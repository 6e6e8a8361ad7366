import { mentionsStandIn } from '../../../../contracts/stand-in';
import { copySharedFields } from '../../host/shared-fields';
import { transaction } from '../database';
import type { Plugin } from '../plugin';
import { isVerstkaField } from './fields';
import { loadScene, twinOf, type FormWrite, type Scene } from './form-scene';
import { settle } from './form-values';
import { hasMarker } from './marker';
import { findSpots, inBlock, valueAt, type Spot } from './spots';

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

async function settleForm(plugin: Plugin, write: FormWrite): Promise<void> {
  const { documentId } = write;
  if (documentId) await plugin.host.lock({ ...write, documentId });
  const scene = await loadScene(plugin, write);
  // Paired first, since settling changes the values that tell blocks apart.
  const pairs = scene.incoming.map((spot) => ({ spot, twin: twinOf(scene, spot) }));
  for (const { spot, twin } of pairs) {
    if (isOurs(plugin, spot) || isMarked(twin)) await settle(scene, spot, twin);
  }
  if (scene.isNewLocale) await inheritSharedBlocks(scene);
}

/** Turns a form's stand-ins back into articles, so that a stale form cannot undo a save. */
export async function guardFormWrite<Result>(
  plugin: Plugin,
  write: FormWrite,
  proceed: () => Promise<Result>,
): Promise<Result> {
  // An article needs guarding even in a field that is no longer ticked, or that the form lacks.
  const isConcerned =
    findSpots(plugin.strapi, write.contentType, write.data).some((spot) => isOurs(plugin, spot)) ||
    (plugin.settings.mayHoldArticles(write.contentType) &&
      (await loadScene(plugin, write)).saved.some(isMarked));
  if (!isConcerned) return proceed();

  const work = async (): Promise<Result> => {
    await settleForm(plugin, write);
    return proceed();
  };
  // One attempt: Strapi's middleware chain cannot run twice.
  return transaction(plugin.strapi, work, 1);
}
