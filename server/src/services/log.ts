import { causeOf } from './errors';
import type { Plugin } from './plugin';
import { SEALED } from './seal';

/** Takes out what an error from a hook, a provider or a driver may have quoted. */
export function withoutSecrets({ settings }: Plugin, text: string): string {
  const { apiKey, apiSecret, callbackAuth } = settings.recent();
  const secrets = [apiKey, apiSecret, callbackAuth?.password ?? callbackAuth?.user];
  return secrets.reduce<string>(
    (rest, secret) => (secret ? rest.replaceAll(secret, '[hidden]') : rest),
    text.replace(SEALED, '[hidden]'),
  );
}

export function log(plugin: Plugin, level: 'warn' | 'error', text: string, error?: unknown): void {
  const line = error === undefined ? text : `${text}: ${causeOf(error)}`;
  plugin.strapi.log[level](`[verstka] ${withoutSecrets(plugin, line).replace(/\p{Cc}+/gu, ' ')}`);
}
