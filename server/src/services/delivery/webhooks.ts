import { log } from '../../platform/log';
import type { Plugin } from '../../platform/plugin';
import { FONTS_EVENT } from '../fonts/site';
import { deliver } from './deliver';

/** Strapi has no hook on a webhook's payload, so the runner is wrapped. */
export function setUpWebhooks(plugin: Plugin): void {
  const { runner, allowEvent } = plugin.host.webhooks();
  allowEvent('VERSTKA_FONTS_UPDATE', FONTS_EVENT);
  const run = runner.run.bind(runner);
  runner.run = async (webhook, event, info) => {
    const payload = await deliver(plugin, info).catch((error: unknown) => {
      log(plugin, 'error', `The ${event} webhook goes out with stored URLs`, error);
      return info;
    });
    return run(webhook, event, payload);
  };
}
