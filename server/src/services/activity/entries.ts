import type {
  ActivityEntry,
  ActivityQuery,
  ActivityResponse,
} from '../../../../contracts/activity';
import type { ArticleStatus } from '../../../../contracts/article';
import { toReason, type Reason } from '../../../../contracts/reasons';
import type { Settings } from '../../../../contracts/settings';
import { schemaOf } from '../../host';
import { unseal } from '../../platform/encryption';
import { PluginError } from '../../platform/errors';
import type { Plugin } from '../../platform/plugin';
import { verify } from '../../sdk';
import { listMaterials, type Material } from '../history/materials';
import { badSignatures } from './bad-signatures';
import { showCutOffSaves } from './record';
import { activity, isUnsaved, type ActivityRow, type Retry } from './rows';

const KEPT_MS = 30 * 24 * 60 * 60 * 1000;
const NEWEST_FIRST = [{ at: 'desc' }, { id: 'desc' }];

/** Each entry is retried once; if that fails too, the new entry can be. */
export async function takeRetry(plugin: Plugin, uuid: string, settings: Settings): Promise<Retry> {
  const refuse = (reason: string): PluginError => new PluginError('not_retryable', reason);
  const row = await activity(plugin).findOne({ where: { uuid, owner: null } });
  const retry = unseal<Retry>(plugin.strapi, 'retry', row?.retry);
  if (!retry) throw refuse('This callback cannot be retried.');
  const { materialId, contentUrl, signature } = retry.callback;
  if (!verify(settings.apiSecret ?? '', materialId, contentUrl, signature)) {
    throw refuse('This callback was signed with another API secret than the current one.');
  }
  const where = { uuid, retry: { $notNull: true } };
  const { count } = await activity(plugin).updateMany({ where, data: { retry: null } });
  if (count === 0) throw refuse('This callback is already being retried.');
  return retry;
}

const reasonsOf = ({ reasons, reason }: ActivityRow): Reason[] =>
  reasons ? JSON.parse(reasons) : reason ? [toReason(reason)] : [];

function entryOf({ strapi }: Plugin, material?: Material): ActivityEntry['entry'] {
  const schema = material && schemaOf(strapi, material.contentType);
  if (!schema) return null;
  const { contentType, documentId, locale, field } = material;
  const type = { typeName: schema.info.displayName, singleType: schema.kind === 'singleType' };
  return { contentType, ...type, documentId, locale, field };
}

export async function describeActivity(plugin: Plugin, rows: ActivityRow[]) {
  const uuids = rows.flatMap(({ material }) => material ?? []);
  const known = await listMaterials(plugin, { uuid: { $in: uuids } });
  return rows.map((row): ActivityEntry => ({
    id: row.uuid,
    at: new Date(row.at).toISOString(),
    kind: row.kind,
    entry: entryOf(
      plugin,
      known.find(({ uuid }) => uuid === row.material),
    ),
    editor: row.editor,
    outcome: row.outcome,
    reason: row.reason,
    reasons: reasonsOf(row),
    filesStored: row.filesStored,
    filesReused: row.filesReused,
    bytes: Number(row.bytes),
    durationMs: row.durationMs,
    retryable: row.retry !== null,
  }));
}

export async function listActivity(
  plugin: Plugin,
  { page = 1, pageSize = 20, outcome }: ActivityQuery,
): Promise<ActivityResponse> {
  await showCutOffSaves(plugin);
  const where = { owner: null, ...(outcome && { outcome }) };
  const total = await activity(plugin).count({ where });
  const range = { offset: (page - 1) * pageSize, limit: pageSize };
  const rows = await activity(plugin).findMany({ where, orderBy: NEWEST_FIRST, ...range });
  return {
    results: await describeActivity(plugin, rows),
    pagination: { page, pageSize, pageCount: Math.ceil(total / pageSize), total },
    badSignatures: await badSignatures(plugin),
  };
}

export async function lastFailureOf(
  plugin: Plugin,
  material: string,
  lastChange: string | Date = new Date(0),
): Promise<ArticleStatus['lastFailure']> {
  await showCutOffSaves(plugin);
  const last = await activity(plugin).findOne({
    where: { material, owner: null },
    orderBy: NEWEST_FIRST,
  });
  if (!last || !isUnsaved(last) || new Date(last.at) < new Date(lastChange)) return null;
  return {
    at: new Date(last.at).toISOString(),
    reason: last.reason ?? '',
    reasons: reasonsOf(last),
  };
}

export async function pruneActivity(plugin: Plugin): Promise<void> {
  await activity(plugin).deleteMany({ where: { at: { $lt: new Date(Date.now() - KEPT_MS) } } });
}
