import type { Person, RevisionSummary } from '../../../../contracts/article';
import type { Editor } from '../../../../contracts/editors';
import { because } from '../../../../contracts/reasons';
import { isMySql } from '../../host';
import { assertFitsOneStatement, digestOf, table } from '../../platform/database';
import { PluginError } from '../../platform/errors';
import type { Plugin } from '../../platform/plugin';
import type { StoredFile } from '../media/types';
import type { Material } from './materials';

export const REVISION = 'plugin::verstka.revision';

export interface SummaryRow {
  uuid: string;
  material: string;
  sequence: number;
  kind: RevisionSummary['kind'];
  /** Null for the current one. */
  editor: Editor | null;
  authorName: string | null;
  authorEmail: string | null;
  savedAt: string | Date;
  size: number;
  fileCount: number;
  /** SHA-256 of the HTML, to compare without loading it. */
  digest: string;
  missingFiles: string;
}

export interface RevisionRow extends SummaryRow {
  files: string;
  /** Without the marker. */
  html: string;
  state: string | null;
  /** JSON: how it differs from the revision before, once somebody has asked. */
  difference?: string | null;
}

export interface RevisionContent {
  editor: Editor;
  html: string;
  state: string | null;
  files: StoredFile[];
  missingFiles: string[];
}

const SUMMARY: (keyof SummaryRow)[] = [
  'uuid',
  'material',
  'sequence',
  'kind',
  'editor',
  'authorName',
  'authorEmail',
  'savedAt',
  'size',
  'fileCount',
  'digest',
  'missingFiles',
];

/** What a save replaced shares its sequence number, and is written just before it. */
const NEWEST_FIRST = [{ sequence: 'desc' }, { id: 'desc' }];

export const revisions = ({ strapi }: Plugin) => table<RevisionRow>(strapi, REVISION);

export async function findRevision(plugin: Plugin, uuid: string | null) {
  return uuid ? revisions(plugin).findOne({ where: { uuid } }) : null;
}

export async function findSummary(plugin: Plugin, uuid: string | null): Promise<SummaryRow | null> {
  return uuid ? revisions(plugin).findOne({ where: { uuid }, select: SUMMARY }) : null;
}

export function listSummaries(plugin: Plugin, material: string): Promise<SummaryRow[]> {
  return revisions(plugin).findMany({
    where: { material },
    select: SUMMARY,
    orderBy: NEWEST_FIRST,
  });
}

export async function hasKeptText(plugin: Plugin, { uuid }: Material, text: string) {
  const where = { material: uuid, kind: 'text', digest: digestOf(text) };
  return (await revisions(plugin).count({ where })) > 0;
}

/** Each revision's files, in the order asked for, with one query. */
export async function filesOfRevisions(plugin: Plugin, ids: (string | null)[]) {
  const uuids = [...new Set(ids)].filter((id) => id !== null);
  const query = { where: { uuid: { $in: uuids } }, select: ['uuid', 'files'] };
  const rows = uuids.length > 0 ? await revisions(plugin).findMany(query) : [];
  const files = new Map(rows.map((row) => [row.uuid, row.files]));
  return new Map(uuids.map((id) => [id, JSON.parse(files.get(id) ?? '[]') as StoredFile[]]));
}

export const editorOf = ({ editor }: SummaryRow): Editor => editor ?? 'current';

export function contentOf(row: RevisionRow): RevisionContent {
  const { html, state, files, missingFiles } = row;
  const lists = { files: JSON.parse(files), missingFiles: JSON.parse(missingFiles) };
  return { editor: editorOf(row), html, state, ...lists };
}

export function toSummary(row: SummaryRow): RevisionSummary {
  const { uuid: id, kind, authorName, authorEmail: email, fileCount } = row;
  return {
    id,
    kind,
    author: email ? { name: authorName ?? email, email } : null,
    savedAt: new Date(row.savedAt).toISOString(),
    size: Number(row.size),
    fileCount,
    missingFiles: JSON.parse(row.missingFiles),
  };
}

/** Outside its strict mode, MySQL turns characters that a column cannot hold into "?". */
async function assertStoredWhole(plugin: Plugin, { uuid, html, state }: RevisionRow) {
  if (!isMySql(plugin.strapi)) return;
  const stored = await findRevision(plugin, uuid);
  if (stored?.html === html && stored.state === state) return;
  throw new PluginError('invalid_request', because('not_utf8mb4'));
}

function toColumns({ editor, html, state, files, missingFiles }: RevisionContent) {
  const sizes = [...new Map(files.map(({ key, size }) => [key, size])).values()];
  return {
    editor: editor === 'current' ? null : editor,
    size: sizes.reduce((sum, size) => sum + size, Buffer.byteLength(html)),
    fileCount: sizes.length,
    digest: digestOf(html),
    missingFiles: JSON.stringify(missingFiles),
    files: JSON.stringify(files),
    html,
    state,
  };
}

export async function addRevision(
  plugin: Plugin,
  about: Pick<SummaryRow, 'uuid' | 'material' | 'sequence' | 'kind'> & { author: Person | null },
  content: RevisionContent,
): Promise<void> {
  const { author, ...position } = about;
  const row: RevisionRow = {
    ...position,
    authorName: author?.name ?? null,
    authorEmail: author?.email ?? null,
    savedAt: new Date(),
    ...toColumns(content),
  };
  await assertFitsOneStatement(plugin.strapi, [row.html, row.state ?? '', row.files]);
  await revisions(plugin).createMany({ data: [row] });
  await assertStoredWhole(plugin, row);
}

/** Only for new file URLs. Nothing else in a revision ever changes. */
export async function replaceRevisionContent(
  plugin: Plugin,
  uuid: string,
  content: RevisionContent,
) {
  await revisions(plugin).updateMany({ where: { uuid }, data: toColumns(content) });
}
