import { randomUUID } from 'node:crypto';
import type { ArticleStatus, Person } from '../../../../contracts/article';
import type { Place } from '../../../../contracts/stand-in';
import { schemaOf } from '../../host';
import { nextNumber, table } from '../../platform/database';
import type { Plugin } from '../../platform/plugin';

const MATERIAL = 'plugin::verstka.material';
const RECENT_MS = 60 * 60 * 1000;

export interface Material {
  uuid: string;
  contentType: string;
  entryKey: string;
  /** Set on Strapi 4, where `entryKey` is a row id. */
  entryStamp: string | null;
  entryLocale: string | null;
  field: string;
  slot: string | null;
  /** The last sequence number given out. Each change takes one as it arrives. */
  counter: number;
  /** The sequence number of the last change that reached the entry. */
  applied: number;
  /** JSON: who opened the editor lately. */
  openedBy: string;
}

type Opening = NonNullable<ArticleStatus['otherEditor']>;

export const materials = ({ strapi }: Plugin) => table<Material>(strapi, MATERIAL);

export function placeOfMaterial(material: Material): Place {
  const { contentType, entryKey: documentId, entryLocale: locale, field, slot } = material;
  return { contentType, documentId, locale, field, slot };
}

const UUID = /^[0-9a-f]{8}(-[0-9a-f]{4}){3}-[0-9a-f]{12}$/;

/** True when an import has given the material's row id to another entry. */
async function isAstray(plugin: Plugin, material: Material): Promise<boolean> {
  if (!material.entryStamp || !schemaOf(plugin.strapi, material.contentType)) return false;
  const stamp = await plugin.host.stampOf(placeOfMaterial(material));
  return stamp !== null && stamp !== material.entryStamp;
}

export async function findMaterialById(plugin: Plugin, uuid: string): Promise<Material | null> {
  const material = UUID.test(uuid) ? await materials(plugin).findOne({ where: { uuid } }) : null;
  return material && !(await isAstray(plugin, material)) ? material : null;
}

export async function findMaterial(plugin: Plugin, place: Place): Promise<Material | null> {
  const { contentType, locale: entryLocale, field, slot } = place;
  // On Strapi 4 each locale has an id of its own, and a shared field may have been opened in any.
  const refs = entryLocale ? [] : await plugin.host.findLocales(place);
  const keys = [place.documentId, ...refs.map(({ documentId }) => documentId)];
  const found = await materials(plugin).findMany({
    where: { entryKey: { $in: keys }, contentType, entryLocale, field, slot },
    orderBy: 'id',
  });
  for (const material of found) if (!(await isAstray(plugin, material))) return material;
  return null;
}

/** The entry must be locked, so that a place never gets two. */
export async function ensureMaterial(plugin: Plugin, place: Place): Promise<Material> {
  const existing = await findMaterial(plugin, place);
  if (existing) return existing;
  const { contentType, documentId: entryKey, locale: entryLocale, field, slot } = place;
  const entryStamp = await plugin.host.stampOf(place);
  const where = { contentType, entryKey, entryStamp, entryLocale, field, slot };
  const material = { uuid: randomUUID(), ...where, counter: 0, applied: 0, openedBy: '[]' };
  await materials(plugin).createMany({ data: [material] });
  return material;
}

export const nextSequence = ({ strapi }: Plugin, { uuid }: Material): Promise<number> =>
  nextNumber(strapi, MATERIAL, { uuid });

export async function markApplied(plugin: Plugin, { uuid }: Material, applied: number) {
  await materials(plugin).updateMany({ where: { uuid }, data: { applied } });
}

export async function lastApplied(plugin: Plugin, { uuid }: Material): Promise<number> {
  return (await materials(plugin).findOne({ where: { uuid }, select: ['applied'] }))?.applied ?? 0;
}

/** Recent openings by anyone but this person, latest first. */
export function openingsByOthers(material: Material, { email }: Person): Opening[] {
  return (JSON.parse(material.openedBy) as Opening[]).filter(
    (opening) => opening.email !== email && Date.now() - Date.parse(opening.openedAt) < RECENT_MS,
  );
}

export async function recordOpening(plugin: Plugin, { uuid }: Material, person: Person) {
  const material = await findMaterialById(plugin, uuid);
  const opening = { name: person.name, email: person.email, openedAt: new Date().toISOString() };
  const openedBy = JSON.stringify([
    opening,
    ...(material ? openingsByOthers(material, person) : []),
  ]);
  await materials(plugin).updateMany({ where: { uuid }, data: { openedBy } });
}
