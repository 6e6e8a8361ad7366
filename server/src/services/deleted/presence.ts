import type { DeletedArticle } from '../../../../contracts/deleted';
import type { RowEvent } from '../../host';
import type { Plugin } from '../../platform/plugin';
import { fieldAt } from '../fields/find';
import { fieldsOf, isContentType } from '../fields/locate';
import { titleAttribute, titleIn } from '../fields/titles';
import { isAstray, materials, updateMaterial, type Material } from '../history/materials';

/** What was deleted from around a material's field; null while the field is there. */
export async function whatIsGone(
  plugin: Plugin,
  material: Material,
): Promise<DeletedArticle['gone'] | null> {
  const { host } = plugin;
  if (!isContentType(plugin, material.contentType)) return 'entry';
  const locales = await host.findLocales(material);
  if (locales.length === 0 || (await isAstray(plugin, material))) return 'entry';
  const own = locales.filter(
    ({ locale }) => !material.locale || !locale || locale === material.locale,
  );
  if (own.length === 0) return 'locale';
  for (const ref of own) {
    // A block that only the published version still has comes back with "Discard changes".
    for (const find of [host.findDraft, host.findPublished]) {
      const entry = await find(ref);
      if (entry && fieldAt(fieldsOf(plugin, entry), material)) return null;
    }
  }
  return material.slot ? 'block' : 'field';
}

/** Notes an entry's title and the time as it goes. A discarded draft goes too, so this is only a hint. */
export async function noteDeletedRow(plugin: Plugin, { action, uid, result: row }: RowEvent) {
  if (action !== 'afterDelete' || !row || !plugin.settings.mayHoldArticles(uid)) return;
  const { host } = plugin;
  const isPublishedCopy = host.hasPublishedCopies(uid) && row.publishedAt;
  const entryKey = host.documentIdOf(row);
  if (isPublishedCopy || !entryKey) return;
  const ofLocale = row.locale ? { $or: [{ entryLocale: null }, { entryLocale: row.locale }] } : {};
  const where = { contentType: uid, entryKey, ...ofLocale };
  const found = await materials(plugin).findMany({ where, select: ['uuid', 'deletedAt', 'slot'] });
  const title = found.length > 0 && titleIn(row, await titleAttribute(plugin, uid));
  for (const { uuid, deletedAt, slot } of found) {
    // A block that went earlier keeps its own time.
    const when = (slot && deletedAt) || new Date();
    await updateMaterial(plugin, uuid, {
      deletedAt: when,
      seenVersions: null,
      ...(title && { title }),
    });
  }
}
