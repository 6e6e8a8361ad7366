import type { Strapi } from './types';

interface JoinTable {
  name: string;
  joinColumn: { name: string };
  inverseJoinColumn: { name: string };
  inverseOrderColumnName: string;
}

/** The two majors name these tables and their columns differently. */
export function joinTableOf(strapi: Strapi, uid: string, relation: string): JoinTable {
  const attribute = strapi.db.metadata.get(uid).attributes[relation];
  return (attribute as unknown as { joinTable: JoinTable }).joinTable;
}
