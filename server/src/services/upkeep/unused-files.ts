import type { CleanupResponse, UnusedFiles } from '../../../../contracts/settings';
import { joinTableOf } from '../../host';
import { REVISION } from '../history/revisions';
import { inBatches } from '../../platform/database';
import { readFonts } from '../fonts/site';
import { discardFiles } from '../media/discard';
import { trackedFiles } from '../media/tracked-files';
import { findInLibrary, isReplaced, toStoredFile, UPLOAD_FILE } from '../media/library';
import type { LibraryRow } from '../media/library';
import { KEY_PREFIX, keysIn } from '../media/urls';
import type { Plugin } from '../../platform/plugin';
import { contentColumns, scanColumn } from './scan';

const DAY_MS = 24 * 60 * 60 * 1000;
const TEXT_TYPES = ['richtext', 'text', 'string', 'json', 'blocks'];

/** Kept, and neither stored nor reused in the last day. */
const idle = () => ({ owner: null, usedAt: { $lt: new Date(Date.now() - DAY_MS) } });

async function keysInUse(plugin: Plugin): Promise<Set<string>> {
  const { strapi } = plugin;
  const used = new Set((await readFonts(plugin))?.files.map(({ key }) => key));
  const scans = [
    ...contentColumns(strapi, TEXT_TYPES).map((column) => ({ column, whereNot: {} })),
    { column: { uid: REVISION, attribute: 'files' }, whereNot: {} },
    // What a person or a program wrote can link to files that no list names.
    { column: { uid: REVISION, attribute: 'html' }, whereNot: { kind: 'save' } },
  ];
  for (const { column, whereNot } of scans) {
    for await (const value of scanColumn(strapi, column, { needle: KEY_PREFIX, whereNot })) {
      for (const key of keysIn(value)) used.add(key);
    }
  }
  return used;
}

async function outsideMediaFields({ strapi }: Plugin, rows: LibraryRow[]): Promise<LibraryRow[]> {
  const { name, joinColumn } = joinTableOf(strapi, UPLOAD_FILE, 'related');
  const attached = new Set<number>();
  for (const ids of inBatches(rows.map(({ id }) => id))) {
    const links = strapi.db.getConnection(name).whereIn(joinColumn.name, ids);
    for (const id of await links.pluck(joinColumn.name)) attached.add(id);
  }
  return rows.filter(({ id }) => !attached.has(id));
}

async function findUnused(plugin: Plugin): Promise<LibraryRow[]> {
  const candidates = await trackedFiles(plugin.strapi).findMany({ where: idle(), select: ['key'] });
  if (candidates.length === 0) return [];
  const used = await keysInUse(plugin);
  const keys = candidates.map(({ key }) => key).filter((key) => !used.has(key));
  const rows = [...(await findInLibrary(plugin.strapi, keys)).values()];
  // A replaced file holds somebody's upload, which is not the plugin's to delete.
  const ours = rows.filter((row) => !isReplaced(row));
  return outsideMediaFields(plugin, ours);
}

export async function listUnusedFiles(plugin: Plugin): Promise<UnusedFiles> {
  const files = (await findUnused(plugin)).map((row) => toStoredFile(row));
  return { files: files.map(({ key, name, size }) => ({ key, name, size })) };
}

/** Deletes the files that were shown and agreed to, if they are still unused. */
export async function deleteUnusedFiles(plugin: Plugin, keys: string[]): Promise<CleanupResponse> {
  const agreed = new Set(keys);
  const unused = (await findUnused(plugin))
    .map(({ hash }) => hash)
    .filter((key) => agreed.has(key));
  const deleted: LibraryRow[] = [];
  for (const batch of inBatches(unused)) {
    deleted.push(...(await discardFiles(plugin, { key: { $in: batch }, ...idle() })));
  }
  const bytes = deleted.reduce((sum, row) => sum + toStoredFile(row).size, 0);
  return { deleted: deleted.length, bytes };
}
