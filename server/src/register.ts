import contentTypes from './content-types';
import { extendGraphql } from './graphql';
import type { Strapi } from './host';
import { interceptWrites } from './middlewares/writes';
import { pluginOf } from './services';
import { UPLOAD_FILE } from './services/media/library';

/** The plugin finds its Media Library rows by `hash`, which Strapi does not index. */
function indexUploadsByHash(strapi: Strapi): void {
  const schema = strapi.contentType(UPLOAD_FILE) as { indexes?: object[] };
  const index = { name: 'verstka_upload_hash_index', columns: ['hash'], type: null };
  schema.indexes = [...(schema.indexes ?? []), index];
}

type KeptTable = string | { name: string };

/**
 * One start without the plugin would drop its tables, and every editor state with them. Strapi
 * spares the tables on this list.
 */
async function keepTables(strapi: Strapi): Promise<void> {
  const key = { type: 'core', key: 'persisted_tables' };
  const kept = ((await strapi.store.get(key)) ?? []) as KeptTable[];
  const names = kept.map((table) => (typeof table === 'string' ? table : table.name));
  const added = Object.values(contentTypes)
    .map(({ schema }) => ({ name: schema.collectionName }))
    .filter(({ name }) => !names.includes(name));
  if (added.length > 0) await strapi.store.set({ ...key, value: [...kept, ...added] });
}

const prepared = new WeakSet<Strapi>();

/** What has to be there before any other plugin registers. */
function registerFirst(strapi: Strapi): void {
  if (prepared.has(strapi)) return;
  prepared.add(strapi);
  // A plugin that reads the app's routes, as rest-cache does, makes Strapi look the field up.
  strapi.customFields.register({ name: 'article', plugin: 'verstka', type: 'richtext' });
  // The first middleware is the outermost, so no other sees a stand-in.
  const plugin = pluginOf(strapi);
  if (plugin.host.interceptsAt === 'register') plugin.host.interceptWrites(interceptWrites(plugin));
}

/**
 * Plugins register in the order of config/plugins, and have no say in it. Call this while Strapi 5
 * loads them, to come first all the same.
 */
export function registerAheadOfOthers(strapi?: Strapi): void {
  if (typeof strapi?.get !== 'function') return;
  const modules: { register(): Promise<void> } = strapi.get('modules');
  const registerAll = modules.register.bind(modules);
  modules.register = () => {
    registerFirst(strapi);
    return registerAll();
  };
}

export function register({ strapi }: { strapi: Strapi }): void {
  registerFirst(strapi);
  indexUploadsByHash(strapi);
  strapi.hook('strapi::content-types.afterSync').register(() => keepTables(strapi));
  extendGraphql(strapi);
}
