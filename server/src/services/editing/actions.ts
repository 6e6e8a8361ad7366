import { randomUUID } from 'node:crypto';
import type { ReleaseRequest, RestoreRequest, Target } from '../../../../contracts/article';
import type { Admin } from '../../platform/admins';
import { PluginError } from '../../platform/errors';
import { log } from '../../platform/log';
import type { Plugin } from '../../platform/plugin';
import { locateTarget, type Located } from '../fields/locate';
import { updateField } from '../fields/update';
import { ensureSlot, withEntryLock } from '../fields/write';
import { announceHistoryGrowth } from '../history/growth';
import { ensureMaterial, lastApplied, markApplied, nextSequence } from '../history/materials';
import type { Material } from '../history/materials';
import { addRevision, contentOf, findRevision, listSummaries } from '../history/revisions';
import type { RevisionRow } from '../history/revisions';
import { revisionIn } from './history';
import { keepCurrent } from './keep-current';

/** Runs `work` on a field that this admin may update, with the entry locked and a material made. */
export async function withMaterial<Result>(
  plugin: Plugin,
  admin: Admin,
  target: Target,
  work: (located: Located, material: Material) => Promise<Result>,
): Promise<Result> {
  // Checked before the lock too, so that nobody holds an entry that they may not touch.
  const { entry } = await locateTarget(plugin, admin, 'update', target);
  return withEntryLock(plugin, entry, async () => {
    const located = await ensureSlot(plugin, await locateTarget(plugin, admin, 'update', target));
    return work(located, await ensureMaterial(plugin, located.place));
  });
}

type Field = { located: Located; material: Material };

async function fieldFor(plugin: Plugin, admin: Admin, target: Target): Promise<Field> {
  await plugin.settings.read();
  return withMaterial(plugin, admin, target, async (located, material) => ({ located, material }));
}

/** Puts an earlier revision into the field, or with none empties it. What it held goes to history. */
async function replaceContent(
  plugin: Plugin,
  admin: Admin,
  { located, material }: Field,
  source: RevisionRow | null,
): Promise<void> {
  const article = source && source.kind !== 'text' ? { ...source, uuid: randomUUID() } : null;
  let sequence = Infinity;
  const { holds, failure } = await updateField(plugin, {
    located,
    admin,
    content: { body: source?.html ?? '', revision: article?.uuid ?? null },
    async record(now) {
      sequence = await nextSequence(plugin, material);
      await keepCurrent(plugin, { located: now, material, sequence });
      const about = { material: material.uuid, sequence, kind: 'restore', author: admin } as const;
      if (article) await addRevision(plugin, { uuid: article.uuid, ...about }, contentOf(article));
      await markApplied(plugin, material, sequence);
    },
    isRecorded: async () => (await lastApplied(plugin, material)) >= sequence,
  });
  announceHistoryGrowth(material.uuid);
  if (failure)
    log(plugin, 'warn', `Material ${material.uuid} changed, and then this failed`, failure);
  if (holds === 'other') {
    throw new PluginError('not_stored', 'The field was changed, and at once written over.');
  }
}

export async function restoreRevision(plugin: Plugin, admin: Admin, request: RestoreRequest) {
  const field = await fieldFor(plugin, admin, request);
  const revision = await revisionIn(plugin, field.located, request.revision);
  await replaceContent(plugin, admin, field, revision);
}

export async function removeArticle(plugin: Plugin, admin: Admin, target: Target) {
  await replaceContent(plugin, admin, await fieldFor(plugin, admin, target), null);
}

/** Gives a rich-text field back to the ordinary editor. */
export async function releaseField(plugin: Plugin, admin: Admin, request: ReleaseRequest) {
  const field = await fieldFor(plugin, admin, request);
  const { located, material } = field;
  if (!located.stored.revision) {
    // Nothing to take out, but a first save that is on its way must not land.
    return withEntryLock(plugin, located.entry, async () =>
      markApplied(plugin, material, await nextSequence(plugin, material)),
    );
  }
  const history = request.restoreText ? await listSummaries(plugin, material.uuid) : [];
  const text = history.find(({ kind }) => kind === 'text');
  await replaceContent(plugin, admin, field, await findRevision(plugin, text?.uuid ?? null));
}
