import { formatStandIn, type Place } from '../../../../contracts/stand-in';
import { isRow, schemaOf, type EntryRef, type Row } from '../../host';
import type { Plugin } from '../../platform/plugin';
import { findSpots, ownPlaceOf, valueAt, type Spot } from '../fields/find';
import { hasMarker, parseValue } from '../fields/marker';

/** What the admin form holds for a stored value. */
export function formValueAt(place: Place, spot: Spot): string | null {
  const { body, revision } = parseValue(valueAt(spot));
  if (!revision) return body || null;
  return formatStandIn({ revision, place }, spot.attribute.minLength);
}

/** Swaps each article in an entry's data for its stand-in, in place. */
export function putStandIns({ strapi }: Plugin, ref: EntryRef, data: Row): void {
  const marked = findSpots(strapi, ref.contentType, data).filter((spot) =>
    hasMarker(valueAt(spot)),
  );
  const values = marked.map((spot) => formValueAt(ownPlaceOf(ref, marked, spot), spot));
  marked.forEach((spot, index) => (spot.holder[spot.name] = values[index]));
}

/** The same for a whole entry from a response, and for the entries that it relates to. */
export function putStandInsInEntry(plugin: Plugin, contentType: string, entry: unknown): void {
  const documentId = isRow(entry) && plugin.host.documentIdOf(entry);
  if (!documentId) return;
  const locale = typeof entry.locale === 'string' ? entry.locale : null;
  putStandIns(plugin, { contentType, documentId, locale }, entry);

  const attributes = schemaOf(plugin.strapi, contentType)?.attributes ?? {};
  for (const [name, { type, target }] of Object.entries(attributes)) {
    if (type !== 'relation' || !target) continue;
    for (const related of [entry[name]].flat()) putStandInsInEntry(plugin, target, related);
  }
}
