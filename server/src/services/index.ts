import type { ImportRequest } from '../config-types';
import { createHost, type Strapi } from '../host';
import type { Plugin } from '../platform/plugin';
import { deliver } from './delivery/deliver';
import { importArticle, inspectImport } from './saves/import';
import { createSettings } from './settings/service';
import { runUpkeep } from './upkeep';

const plugins = new WeakMap<Strapi, Plugin>();

export function pluginOf(strapi: Strapi): Plugin {
  const plugin = plugins.get(strapi) ?? {
    strapi,
    host: createHost(strapi),
    settings: createSettings(strapi),
  };
  plugins.set(strapi, plugin);
  return plugin;
}

/** What an app's own code can call, as `strapi.plugin('verstka').service(name)`. */
export default {
  articles: ({ strapi }: { strapi: Strapi }) => ({
    import: (request: ImportRequest) => importArticle(pluginOf(strapi), request),
    inspect: (request: Omit<ImportRequest, 'target'>) => inspectImport(pluginOf(strapi), request),
  }),
  delivery: ({ strapi }: { strapi: Strapi }) => ({
    resolve: <Data>(data: Data): Promise<Data> => deliver(pluginOf(strapi), data),
  }),
  upkeep: () => ({ run: runUpkeep }),
};
