import type { Strapi } from './types';

interface PopulateBuilder {
  populateFromQuery(query: object): PopulateBuilder;
  populateDeep(levels: number): PopulateBuilder;
  build(): Promise<object | undefined>;
}

/** The content manager's own way to decide what to load with an entry. */
export function populateBuilder(strapi: Strapi, uid: string): PopulateBuilder {
  const create = strapi.plugin('content-manager').service('populate-builder');
  return (create as unknown as (uid: string) => PopulateBuilder)(uid);
}
