import { extendGraphql } from './graphql';
import type { Strapi } from './host';
import { UPLOAD_FILE } from './services/media/library';

/** The plugin finds its Media Library rows by `hash`, which Strapi does not index. */
function indexUploadsByHash(strapi: Strapi): void {
  const schema = strapi.contentType(UPLOAD_FILE) as { indexes?: object[] };
  const index = { name: 'verstka_upload_hash_index', columns: ['hash'], type: null };
  schema.indexes = [...(schema.indexes ?? []), index];
}

export function register({ strapi }: { strapi: Strapi }): void {
  strapi.customFields.register({ name: 'article', plugin: 'verstka', type: 'richtext' });
  indexUploadsByHash(strapi);
  extendGraphql(strapi);
}
