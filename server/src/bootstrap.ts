import type { Strapi } from './host';
import { crossOriginFiles } from './middlewares/cross-origin';
import { delivery } from './middlewares/delivery';
import { answerErrors } from './middlewares/errors';
import { standIns } from './middlewares/stand-ins';
import { interceptWrites } from './middlewares/writes';
import { log } from './platform/log';
import type { Plugin } from './platform/plugin';
import { pluginOf } from './services';
import { setUpWebhooks } from './services/delivery/webhooks';
import { noteArticleTypes } from './services/history/materials';
import { finishSavesBeforeShutdown } from './services/saves/shutdown';
import { richTextFields } from './services/settings/rich-text-fields';
import { startUpkeep } from './services/upkeep';
import { relinkMaterials } from './services/upkeep/relink';

const PERMISSIONS = [
  { uid: 'settings.read', displayName: 'Read the settings and the activity log' },
  { uid: 'settings.update', displayName: 'Change the settings, retry saves and clean up files' },
].map((action) => ({ ...action, section: 'settings', category: 'verstka', pluginName: 'verstka' }));

/** Only a warning: deleting a field in the Content-Type Builder must not stop Strapi. */
function warnOfUnknownFields(plugin: Plugin, fields: string[]): void {
  const known = richTextFields(plugin.strapi).map(({ id }) => id);
  for (const id of fields.filter((field) => !known.includes(field))) {
    log(plugin, 'warn', `fields: ${JSON.stringify(id)} is not a rich-text field, and is ignored.`);
  }
}

export async function bootstrap({ strapi }: { strapi: Strapi }): Promise<void> {
  const plugin = pluginOf(strapi);
  await strapi.service('admin::permission').actionProvider.registerMany(PERMISSIONS);
  warnOfUnknownFields(plugin, (await plugin.settings.read()).fields);
  await relinkMaterials(plugin);
  await noteArticleTypes(plugin);

  // Added now, they run inside the app's own middleware, just around the routes.
  for (const middleware of [answerErrors, crossOriginFiles, standIns(plugin), delivery(plugin)]) {
    strapi.server.app.use(middleware as never);
  }
  if (plugin.host.interceptsAt === 'bootstrap') interceptWrites(plugin);
  setUpWebhooks(plugin);
  finishSavesBeforeShutdown(plugin);
  startUpkeep(plugin);
}
