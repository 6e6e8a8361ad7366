import { extendGraphql } from './graphql';
import { noteStockAbilities, type Strapi } from './host';
import { interceptWrites } from './middlewares/writes';
import { setUpSchema } from './schema-setup';
import { pluginOf } from './services';
import { keepOwnRoutesUncached } from './services/delivery/caches';
import { deliverThroughMcp } from './services/delivery/mcp';

const prepared = new WeakSet<Strapi>();

/** What has to be there before any other plugin registers. */
function registerFirst(strapi: Strapi): void {
  if (prepared.has(strapi)) return;
  prepared.add(strapi);
  noteStockAbilities(strapi);
  // A plugin that reads the app's routes, as rest-cache does, makes Strapi look the field up.
  strapi.customFields.register({ name: 'article', plugin: 'verstka', type: 'richtext' });
  // The first middleware is the outermost, so no other sees a stand-in.
  const plugin = pluginOf(strapi);
  if (plugin.host.interceptsAt === 'register') interceptWrites(plugin);
  deliverThroughMcp(plugin);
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
  setUpSchema(strapi);
  extendGraphql(strapi);
  keepOwnRoutesUncached(strapi);
}
