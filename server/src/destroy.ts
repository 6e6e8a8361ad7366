import type { Strapi } from './host';
import { pluginOf } from './services';
import { finishSaves } from './services/saves/shutdown';
import { stopUpkeep } from './services/upkeep';

export async function destroy({ strapi }: { strapi: Strapi }): Promise<void> {
  await finishSaves(pluginOf(strapi));
  stopUpkeep();
}
