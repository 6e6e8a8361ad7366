import { setImmediate as nextTurn } from 'node:timers/promises';
import { because } from '../../../../contracts/reasons';
import { can } from '../../platform/admins';
import { PluginError } from '../../platform/errors';
import { reasonFor } from '../../platform/log';
import type { ContentFinalizeContext, JsonObject, SaveAnswer } from '../../sdk';
import { notesOnFiles } from '../../sdk/answers';
import { purgeCachedEntries } from '../delivery/caches';
import { redeemToken } from '../editing/editor-token';
import { hookTarget } from '../editing/sessions';
import { locateField, publishedValue } from '../fields/locate';
import { publishArticle } from '../fields/publish';
import { announceHistoryGrowth } from '../history/growth';
import { findMaterialById, nextSequence, type Material } from '../history/materials';
import { filesOfRevisions, listSummaries } from '../history/revisions';
import { EarlierFiles } from '../media/earlier';
import { linksFor } from '../media/links';
import { runHook } from '../settings/hooks';
import { commitArticle, type Commit, type Save } from './article-commit';
import { admit, isVetoed, notePreSave, type Attempt } from './attempt';
import { entryFolder } from './entry-folder';
import { inSaveQueue } from './queue';
import { isRepeat, noteArrival } from './receipts';
import { brokenRule } from './rules';

async function authorise(attempt: Attempt, material: Material, sequence: number): Promise<Save> {
  const { plugin, settings, callback } = attempt;
  const reason = await brokenRule(plugin.strapi, settings.rules, callback);
  if (reason) throw new PluginError('forbidden', reason);
  const token = callback.metadata.timeLimitedAuthToken;
  const { admin, locale } = await redeemToken(plugin, material, token);
  const field = await locateField(plugin, material, locale);
  if (!(await can(plugin, admin, 'update', field.entry, field.permissionField))) {
    throw new PluginError('forbidden', because('permission_lost'));
  }
  return { attempt, material, sequence, admin, field };
}

async function filesInHistory({ attempt: { plugin }, material, field }: Save) {
  const history = (await listSummaries(plugin, material.uuid)).map(({ uuid }) => uuid);
  const files = await filesOfRevisions(plugin, [field.stored.revision, ...history]);
  return [...files.values()].flat();
}

async function toContent(earlier: EarlierFiles, sent: ContentFinalizeContext) {
  // PostgreSQL cannot store NUL, and a browser shows it as this character anyway.
  const html = sent.html.replaceAll('\0', '\ufffd');
  const state = JSON.stringify(sent.vmsJson);
  const { own, missing, toStored } = await earlier.usedBy([html, state], sent.savedUrls);
  const content = {
    html: toStored.html(html),
    state: toStored.text(state),
    files: own,
    missingFiles: [...sent.missingFiles, ...missing],
  };
  return { content, unavailable: missing };
}

/** The save stands whatever happens here. Returns why the entry was not published. */
async function publish({ attempt: { plugin }, admin, field }: Save, revision: string) {
  try {
    if (!(await can(plugin, admin, 'publish', field.entry))) {
      return because('may_not_publish');
    }
    await publishArticle(plugin, field, revision, admin);
    return null;
  } catch (error) {
    return reasonFor(plugin, error);
  }
}

/** Saving again is how an editor repeats a publish that failed. */
async function awaitsPublishing(
  { attempt, field }: Save,
  { outcome, revision }: Commit,
): Promise<boolean> {
  if (field.entry.live) return false;
  if (outcome !== 'unchanged') return outcome === 'saved';
  const published = await publishedValue(attempt.plugin, field).catch(() => null);
  return published?.revision !== revision;
}

async function afterCommit(save: Save, commit: Commit, unavailable: string[]) {
  const { plugin, settings } = save.attempt;
  const { outcome, holds, failure } = commit;
  const notes =
    unavailable.length > 0 ? [because('unavailable_files', { names: unavailable })] : [];
  if (outcome === 'superseded') notes.push(because('superseded'));
  if (holds === 'altered') notes.push(because('html_altered'));
  if (failure) notes.push(because('later_step_failed', { cause: reasonFor(plugin, failure) }));
  const publishes = settings.publishOnSave && (await awaitsPublishing(save, commit));
  if (publishes) {
    const obstacle = await publish(save, commit.revision);
    if (obstacle) notes.push(because('not_published', { cause: obstacle }));
  }
  announceHistoryGrowth(save.material.uuid);
  if (outcome === 'saved' || publishes) await purgeCachedEntries(plugin, save.material.contentType);
  return notes;
}

async function finalize(save: Save, earlier: EarlierFiles, sent: ContentFinalizeContext) {
  const { attempt } = save;
  const { plugin, callback } = attempt;
  attempt.bytes = sent.archive.size;
  await nextTurn();
  const { content, unavailable } = await toContent(earlier, sent);
  await nextTurn();
  const links = await linksFor(plugin, content.files);
  const vmsJson: JsonObject = JSON.parse(links.text(content.state));

  if (
    plugin.settings.hooks().contentFinalize &&
    !(await isRepeat(plugin, callback, sent.archive))
  ) {
    const verdict = await runHook(plugin, 'contentFinalize', () => ({
      materialId: sent.materialId,
      target: hookTarget(save.field),
      metadata: sent.metadata,
      html: links.html(content.html),
      vmsJson,
      savedUrls: links.urls(sent.savedUrls),
    }));
    if (isVetoed(attempt, verdict)) return false;
  }
  const commit = await commitArticle(save, content, sent.archive);
  attempt.outcome = commit.outcome;
  attempt.reasons = [...(await afterCommit(save, commit, unavailable)), ...notesOnFiles(sent)];
  return { success: true, vmsJson };
}

export async function saveArticle(attempt: Attempt): Promise<SaveAnswer> {
  const { plugin, client, callback, uploads } = attempt;
  // The id is signed. Nothing else in the callback has a say in where the save goes.
  const material = await findMaterialById(plugin, callback.materialId);
  if (!material) {
    throw new PluginError('entry_not_found', because('unknown_material'));
  }
  attempt.material = material.uuid;
  const sequence = (attempt.sequence ??= await nextSequence(plugin, material));
  await noteArrival(plugin, callback, sequence);
  await admit(attempt);

  return inSaveQueue(async () => {
    const save = await authorise(attempt, material, sequence);
    const earlier = new EarlierFiles(uploads, () => filesInHistory(save));
    const to = {
      folder: () => entryFolder(plugin, save.field.entry, material),
      adminId: save.admin.id,
    };
    return client.saveArticle(callback, {
      storage: { saveFiles: (files) => uploads.save(files, to), earlierFiles: earlier.urlsByName },
      contentPreSave: async (event) => {
        const build = () => ({ ...event, target: hookTarget(save.field) });
        return notePreSave(attempt, await runHook(plugin, 'contentPreSave', build));
      },
      contentFinalize: (sent) => finalize(save, earlier, sent),
    });
  });
}
