import { schemaOf, type Row } from '../../host';
import { digestOf, inPages } from '../../platform/database';
import type { Plugin } from '../../platform/plugin';
import { rowsOf, rowsOfEntries, type EntryRow } from '../fields/entry-rows';
import { relinkMaterials } from '../fields/relink';
import { materials, toMaterial, type Material } from '../history/materials';
import { whatIsGone } from './presence';

/** An entry is loaded only if a block may have left it since the last look. */
async function lookAt(plugin: Plugin, material: Material, all: EntryRow[]) {
  const { slot, field, contentType, deletedAt } = material;
  const rows = rowsOf(material, all);
  if (rows.length === 0) return { deletedAt: deletedAt ?? new Date() };
  const { row: latest, title } = rows[0];
  const attribute = schemaOf(plugin.strapi, contentType)?.attributes[field.split('.')[0]];
  if (!slot) {
    return { title, deletedAt: attribute?.type === 'richtext' ? null : (deletedAt ?? new Date()) };
  }
  const versions = rows.map(({ row }) => `${row.id} ${row.updatedAt}`).sort();
  const seenVersions = digestOf(JSON.stringify([versions, attribute]));
  if (seenVersions === material.seenVersions) return { title };
  const isGone = (await whatIsGone(plugin, material)) !== null;
  return {
    title,
    seenVersions,
    deletedAt: isGone ? (deletedAt ?? new Date(String(latest.updatedAt))) : null,
  };
}

async function* changes(plugin: Plugin) {
  for await (const page of inPages(materials(plugin), {})) {
    for (const uid of new Set(page.map(({ contentType }) => contentType))) {
      const batch = page.filter(({ contentType }) => contentType === uid).map(toMaterial);
      const rows = await rowsOfEntries(plugin, uid, batch);
      for (const material of batch) {
        const seen: Partial<Material> = await lookAt(plugin, material, rows);
        if (seen.deletedAt === null) seen.purgedAt = null;
        const isNews = Object.entries(seen).some(
          ([name, value]) => material[name as keyof Material] !== value,
        );
        if (isNews) yield { material, seen };
      }
    }
  }
}

/** Finds out which articles have lost their field, however it was deleted, and which have it back. */
export async function sweepMaterials(plugin: Plugin): Promise<void> {
  let hasRelinked = false;
  for await (const { material, seen } of changes(plugin)) {
    // On Strapi 4, an import into a running app makes every entry look deleted.
    if (material.entryStamp && seen.deletedAt && !material.deletedAt && !hasRelinked) {
      await relinkMaterials(plugin);
      hasRelinked = true;
    }
    const where = { uuid: material.uuid, entryKey: material.documentId };
    await materials(plugin).updateMany({ where, data: seen as Row });
  }
}
