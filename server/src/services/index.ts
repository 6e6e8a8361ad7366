import type { Strapi } from '../host';
import { deliver } from './delivery';
import { pluginOf } from './plugin';
import { runUpkeep } from './upkeep';

/** What an app's own code can call, as `strapi.plugin('verstka').service(name)`. */
export default {
  delivery: ({ strapi }: { strapi: Strapi }) => ({
    resolve: <Data>(data: Data): Promise<Data> => deliver(pluginOf(strapi), data),
  }),
  upkeep: ({ strapi }: { strapi: Strapi }) => ({
    run: (): Promise<void> => runUpkeep(pluginOf(strapi)),
  }),
};
