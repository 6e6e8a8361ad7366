import type { Place } from '../../../../contracts/stand-in';
import { isLocalized, isRow, schemaOf } from '../../host';
import type { Attribute, EntryRef, Row, Strapi } from '../../host';
import { parseValue } from './marker';

/** One rich-text attribute in an entry's data: a stored row, a response or a form's body. */
export interface Spot {
  /** The entry or component that has the attribute. */
  holder: Row;
  /** The holder's content type or component. */
  ownerUid: string;
  name: string;
  attribute: Attribute;
  path: (string | number)[];
  /** The path without indexes. */
  field: string;
  /** Roles grant a dynamic zone as a whole, and components field by field. */
  permissionField: string;
  zoneComponent: string | null;
  /** Whether all locales have the same value. */
  shared: boolean;
}

export const valueAt = (spot: Spot): unknown => spot.holder[spot.name];

export const inBlock = (spot: Spot): boolean => spot.path.length > 1;

export const withoutIndexes = (path: (string | number)[]): string =>
  path.filter((step) => !/^\d+$/.test(String(step))).join('.');

export function findSpots(strapi: Strapi, contentType: string, data: Row): Spot[] {
  const root = schemaOf(strapi, contentType);
  const spots: Spot[] = [];

  function visit(ownerUid: string, holder: Row, at: Spot['path'], zoneComponent: string | null) {
    for (const [name, attribute] of Object.entries(schemaOf(strapi, ownerUid)?.attributes ?? {})) {
      const path = [...at, name];
      if (attribute.type === 'richtext') {
        const field = withoutIndexes(path);
        const permissionField = zoneComponent ? String(path[0]) : field;
        const shared = !isLocalized(root) || !isLocalized(root?.attributes[path[0]]);
        const where = { path, field, permissionField, zoneComponent, shared };
        spots.push({ holder, ownerUid, name, attribute, ...where });
      } else if (attribute.type === 'component' || attribute.type === 'dynamiczone') {
        const value = holder[name];
        [value].flat().forEach((item, index) => {
          if (!isRow(item)) return;
          const uid = attribute.component ?? String(item.__component);
          const itemPath = Array.isArray(value) ? [...path, index] : path;
          visit(uid, item, itemPath, attribute.component ? zoneComponent : uid);
        });
      }
    }
  }

  visit(contentType, data, [], null);
  return spots;
}

export function placeOf({ contentType, documentId, locale }: EntryRef, spot: Spot): Place {
  const slot = inBlock(spot) ? parseValue(valueAt(spot)).slot : null;
  return { contentType, documentId, locale: spot.shared ? null : locale, field: spot.field, slot };
}

/** When a program has copied a block with its marker, the older block is the original. */
export function spotAt(spots: Spot[], { field, slot }: Pick<Place, 'field' | 'slot'>): Spot | null {
  const matches = spots.filter(
    (spot) =>
      spot.field === field &&
      (!inBlock(spot) || (slot !== null && parseValue(valueAt(spot)).slot === slot)),
  );
  return matches.sort((a, b) => Number(a.holder.id) - Number(b.holder.id))[0] ?? null;
}

/** A block that was copied along with its slot has no identity of its own yet. */
export function ownPlaceOf(ref: EntryRef, spots: Spot[], spot: Spot): Place {
  const place = placeOf(ref, spot);
  return spotAt(spots, place)?.holder === spot.holder ? place : { ...place, slot: null };
}

export const spotAtPath = (spots: Spot[], path: string): Spot | null =>
  spots.find((spot) => spot.path.join('.') === path) ?? null;
