import type { Place, StandIn } from '../../../../contracts/stand-in';
import type { Entry } from '../../host';
import { can, type Admin } from '../../platform/admins';
import { findMaterial, findMaterialById, placeOfMaterial } from '../history/materials';
import { findRevision, findSummary } from '../history/revisions';
import { PluginError } from '../../platform/errors';
import type { Plugin } from '../../platform/plugin';
import { isContentType, spotsOf } from '../fields/locate';
import { parseValue, type Content, type StoredValue } from '../fields/marker';
import { withStoredUrls } from '../fields/program-writes';
import { valueAt, type Spot } from '../fields/find';

const sourceGone = ({ field, path }: Spot): PluginError =>
  new PluginError(
    'invalid_request',
    `"${field}" is a copy of a Verstka article that no longer exists. Reload the page.`,
    { path },
  );

/** The draft at a place, in a locale where this admin may read that field. */
async function readableSource(plugin: Plugin, admin: Admin, place: Place, spot: Spot) {
  const locales = isContentType(plugin, place.contentType)
    ? await plugin.host.findLocales(place)
    : [];
  const candidates = locales.filter(({ locale }) => !place.locale || locale === place.locale);
  if (candidates.length === 0) throw sourceGone(spot);
  for (const ref of candidates) {
    const entry = await plugin.host.findDraft(ref);
    if (!entry) continue;
    const source = spotsOf(plugin, entry).find(({ field }) => field === place.field);
    const field = source?.permissionField ?? place.field;
    if (await can(plugin, admin, 'read', entry, field)) return entry;
  }
  throw new PluginError(
    'forbidden',
    `"${spot.field}" is a copy of a Verstka article that you are not allowed to read.`,
  );
}

function valueWith(plugin: Plugin, entry: Entry | null, { place, revision }: StandIn) {
  return (entry ? spotsOf(plugin, entry) : [])
    .filter(({ field }) => field === place.field)
    .map((spot) => parseValue(valueAt(spot)))
    .find((stored) => stored.revision === revision);
}

/** A stand-in can be typed by hand, so its revision must really belong to the place it names. */
export async function copyOfStandIn(
  plugin: Plugin,
  admin: Admin,
  standIn: StandIn,
  spot: Spot,
): Promise<Content> {
  const source = await readableSource(plugin, admin, standIn.place, spot);
  const held =
    valueWith(plugin, source, standIn) ??
    valueWith(plugin, await plugin.host.findPublished(source), standIn);
  if (held) return held;

  const material = await findMaterial(plugin, standIn.place);
  const revision = await findRevision(plugin, standIn.revision);
  if (!revision || revision.material !== material?.uuid) throw sourceGone(spot);
  return { body: revision.html, revision: revision.uuid };
}

/** Pasted HTML with a marker gives access to that revision's editor state, so it is a copy too. */
export async function copyOfHtml(
  plugin: Plugin,
  admin: Admin,
  pasted: StoredValue,
  spot: Spot,
): Promise<Content> {
  const revision = await findSummary(plugin, pasted.revision);
  const material = revision && (await findMaterialById(plugin, revision.material));
  if (material) await readableSource(plugin, admin, placeOfMaterial(material), spot);
  return withStoredUrls(plugin, pasted);
}
