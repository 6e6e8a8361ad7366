import { createHost, type Host, type Strapi } from '../host';
import { createSettings, type SettingsService } from './settings';

/** What every service works with. */
export interface Plugin {
  strapi: Strapi;
  host: Host;
  settings: SettingsService;
}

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
