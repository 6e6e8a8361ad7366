import { escape } from 'node:querystring';
import { causeOf, messageOf } from './errors';
import type { Plugin } from './plugin';
import { SEALED } from './encryption';

/** Takes out what an error from a hook, a provider or a driver may have quoted. */
export function withoutSecrets({ settings }: Plugin, text: string): string {
  const { apiKey, apiSecret, callbackAuth } = settings.recent();
  const secrets = [apiKey, apiSecret, callbackAuth?.password ?? callbackAuth?.user]
    .flatMap((secret) => (secret ? [secret, escape(secret)] : []))
    // Hiding a short secret inside a long one would leave the rest of it readable.
    .sort((a, b) => b.length - a.length);
  return secrets.reduce(
    (rest, secret) => rest.replaceAll(secret, '[hidden]'),
    text.replace(SEALED, '[hidden]'),
  );
}

/** An error in one short line. Secrets go first, since one that was cut short would not be found. */
export const safeCause = (plugin: Plugin, error: unknown): string =>
  causeOf(withoutSecrets(plugin, messageOf(error)));

export function log(plugin: Plugin, level: 'warn' | 'error', text: string, error?: unknown): void {
  const line = error === undefined ? text : `${text}: ${safeCause(plugin, error)}`;
  plugin.strapi.log[level](`[verstka] ${withoutSecrets(plugin, line).replace(/\p{Cc}+/gu, ' ')}`);
}
