import type { RevisionsResponse, Target } from '../../../../contracts/article';
import type { Admin } from '../../platform/admins';
import { locateTarget, publishedValue, type Located } from '../fields/locate';
import { PluginError } from '../../platform/errors';
import type { Plugin } from '../../platform/plugin';
import { findMaterial } from '../history/materials';
import { findRevision, findSummary, listSummaries, toSummary } from '../history/revisions';
import type { RevisionRow, SummaryRow } from '../history/revisions';

type History = RevisionsResponse['revisions'];

async function historyOf(plugin: Plugin, located: Located): Promise<History> {
  const material = await findMaterial(plugin, located.place);
  const rows = material ? await listSummaries(plugin, material.uuid) : [];

  /** A copy's revision belongs to its source, and is listed here while the copy holds it. */
  async function rowFor(uuid: string | null): Promise<SummaryRow | undefined> {
    const own = rows.find((row) => row.uuid === uuid);
    const source = own ? null : await findSummary(plugin, uuid);
    if (!source) return own;
    const kept = rows.find(({ kind, digest }) => kind === 'copy' && digest === source.digest);
    if (!kept) rows.unshift({ ...source, kind: 'copy' });
    return kept ?? rows[0];
  }

  const published = await rowFor((await publishedValue(plugin, located)).revision);
  const current = await rowFor(located.stored.revision);
  return rows.map((row) => ({
    ...toSummary(row),
    current: row === current,
    published: row === published,
  }));
}

export async function listHistory(plugin: Plugin, admin: Admin, target: Target) {
  const located = await locateTarget(plugin, admin, 'read', target);
  return { revisions: await historyOf(plugin, located) } satisfies RevisionsResponse;
}

/** Permission on a place reaches the revisions in its history, and no others. */
export async function revisionIn(
  plugin: Plugin,
  located: Located,
  id: string,
): Promise<RevisionRow> {
  const isListed = (await historyOf(plugin, located)).some((revision) => revision.id === id);
  const revision = isListed ? await findRevision(plugin, id) : null;
  if (revision) return revision;
  throw new PluginError('revision_not_found', "This revision is not in the article's history.");
}
