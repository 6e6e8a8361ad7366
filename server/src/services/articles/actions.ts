import type { ReleaseRequest, RestoreRequest, Target } from '../../../../contracts/article';
import type { Admin } from '../admins';
import { locateTarget } from '../content/locate';
import type { Content } from '../content/marker';
import { ensureSlot } from '../content/write';
import type { Plugin } from '../plugin';
import { schedulePruning } from '../upkeep/pruning';
import { applyChange, keepCurrent, withEntryLock, type Change } from './changes';
import { revisionIn } from './history';
import { ensureMaterial, nextSequence, type Material } from './materials';
import { addRevision, contentOf, findRevision, listSummaries } from './revisions';

const EMPTY: Content = { body: '', revision: null };

/** Runs `work` on a field that this admin may update, with the entry locked and a material made. */
export async function withMaterial<Result>(
  plugin: Plugin,
  admin: Admin,
  target: Target,
  work: (located: Change['located'], material: Material) => Promise<Result>,
): Promise<Result> {
  // Checked before the lock too, so that nobody holds an entry that they may not touch.
  const { entry } = await locateTarget(plugin, admin, 'update', target);
  return withEntryLock(plugin, entry, async () => {
    const located = await ensureSlot(plugin, await locateTarget(plugin, admin, 'update', target));
    return work(located, await ensureMaterial(plugin, located.place));
  });
}

async function replaceContent(
  plugin: Plugin,
  admin: Admin,
  target: Target,
  decide: (change: Change) => Promise<Content>,
): Promise<void> {
  await plugin.settings.read();
  const { uuid } = await withMaterial(plugin, admin, target, async (located, material) => {
    const change = { located, material, admin, sequence: await nextSequence(plugin, material) };
    await applyChange(plugin, change, await decide(change));
    return material;
  });
  schedulePruning(plugin, uuid);
}

export const restoreRevision = (plugin: Plugin, admin: Admin, request: RestoreRequest) =>
  replaceContent(plugin, admin, request, async (change) => {
    const old = await revisionIn(plugin, change.located, request.revision);
    await keepCurrent(plugin, change);
    if (old.kind === 'text') return { body: old.html, revision: null };
    const { material, sequence } = change;
    const about = { material: material.uuid, sequence, kind: 'restore', author: admin } as const;
    return { body: old.html, revision: await addRevision(plugin, about, contentOf(old)) };
  });

export const removeArticle = (plugin: Plugin, admin: Admin, target: Target) =>
  replaceContent(plugin, admin, target, async (change) => {
    await keepCurrent(plugin, change);
    return EMPTY;
  });

/** Gives a rich-text field back to the ordinary editor. */
export const releaseField = (plugin: Plugin, admin: Admin, request: ReleaseRequest) =>
  replaceContent(plugin, admin, request, async (change) => {
    const { stored } = change.located;
    if (!stored.revision) return stored;
    await keepCurrent(plugin, change);
    const history = request.restoreText ? await listSummaries(plugin, change.material.uuid) : [];
    const text = await findRevision(
      plugin,
      history.find(({ kind }) => kind === 'text')?.uuid ?? null,
    );
    return text ? { body: text.html, revision: null } : EMPTY;
  });
