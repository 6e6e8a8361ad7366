import { createStrapi4Host } from './strapi4';
import { createStrapi5Host } from './strapi5';
import type { Host, Strapi } from './types';

export * from './types';
export { entryRowsOf, type RowRef } from './components';
export { populateBuilder } from './content-manager';
export { joinTableOf } from './join-table';
export { beforeRowUpdate, observeRows, type RowEvent } from './lifecycles';
export { applicationError, packageOfStrapi } from './packages';
export { isRow } from './rows';
export {
  allSchemas,
  defaultLocale,
  findOutlines,
  findRow,
  hasDrafts,
  holdsRichText,
  isLocalized,
  schemaOf,
} from './schema';
export { isMySql, isSqlite, transaction, wholeOrNothing } from './transaction';
export type { Attribute, Schema } from './schema';

export function createHost(strapi: Strapi): Host {
  return typeof strapi.documents === 'function'
    ? createStrapi5Host(strapi)
    : createStrapi4Host(strapi);
}
export { abilityOf, noteStockAbilities } from './abilities';
