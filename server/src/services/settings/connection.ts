import { randomUUID } from 'node:crypto';
import { BlockList, isIP } from 'node:net';
import type { CallbackWarning, ConnectionTest, Settings } from '../../../../contracts/settings';
import { version } from '../../../../package.json';
import { table } from '../../platform/database';
import { fingerprintOf } from '../../platform/encryption';
import { PluginError } from '../../platform/errors';
import type { Plugin } from '../../platform/plugin';
import { readRecord, updateRecord } from '../../platform/records';
import {
  VerstkaApiError,
  VerstkaClient,
  VerstkaError,
  type EditorRequest,
  type Metadata,
} from '../../sdk';

export const isConfigured = ({ apiKey, apiSecret }: Settings): boolean =>
  Boolean(apiKey && apiSecret);

export function clientFor({ host }: Plugin, settings: Settings): VerstkaClient {
  const { apiKey, apiSecret } = settings;
  if (apiKey && apiSecret)
    return new VerstkaClient({ ...settings, apiKey, apiSecret, agent: host.proxyAgent() });
  throw new PluginError(
    'not_configured',
    'Verstka is not set up yet. Enter the API key and secret in Settings → Verstka.',
  );
}

function explain(error: VerstkaError, { callbackUrl }: Settings): PluginError {
  if (!(error instanceof VerstkaApiError)) return new PluginError('verstka_failed', error.message);
  const advice = {
    wrong_keys: 'Check the API key and secret in Settings → Verstka.',
    host_not_allowed: `Ask Verstka to allow ${new URL(callbackUrl).host} for this API key, or correct the public URL in Settings → Verstka.`,
    unreachable: "Try again, and check the API URL and this server's outbound connections.",
    failed: 'Try again in a moment. If it goes on, check the API URL in Settings → Verstka.',
  };
  const code = error.reason === 'failed' ? 'verstka_failed' : error.reason;
  return new PluginError(code, `${error.message} ${advice[error.reason]}`);
}

const keysOf = ({ strapi }: Plugin, { apiKey, apiSecret, apiUrl }: Settings): string =>
  fingerprintOf(strapi, [apiKey, apiSecret, apiUrl]);

/** A site that had articles before this was recorded has been through its first steps too. */
export async function isConnected(plugin: Plugin, settings: Settings): Promise<boolean> {
  const accepted = await readRecord<string>(plugin.strapi, 'connected');
  if (accepted || !isConfigured(settings)) return accepted === keysOf(plugin, settings);
  return (
    (await table(plugin.strapi, 'plugin::verstka.revision').findOne({ select: ['id'] })) !== null
  );
}

async function noteAccepted(plugin: Plugin, settings: Settings): Promise<void> {
  const keys = keysOf(plugin, settings);
  if ((await readRecord(plugin.strapi, 'connected')) === keys) return;
  await updateRecord(plugin.strapi, 'connected', () => keys);
}

export async function requestEditorUrl(
  plugin: Plugin,
  settings: Settings,
  request: Omit<EditorRequest, 'metadata'> & { metadata: Metadata },
): Promise<string> {
  const metadata = { version: `strapi_${version}`, ...request.metadata };
  try {
    const url = await clientFor(plugin, settings).getEditorUrl({ ...request, metadata });
    await noteAccepted(plugin, settings);
    return url;
  } catch (error) {
    throw error instanceof VerstkaError ? explain(error, settings) : error;
  }
}

const LOCAL_ADDRESSES = new BlockList();
for (const [network, prefix] of [
  ['0.0.0.0', 8],
  ['10.0.0.0', 8],
  ['100.64.0.0', 10],
  ['127.0.0.0', 8],
  ['169.254.0.0', 16],
  ['172.16.0.0', 12],
  ['192.168.0.0', 16],
  ['::', 127],
  ['fc00::', 7],
  ['fe80::', 10],
] as const) {
  LOCAL_ADDRESSES.addSubnet(network, prefix, isIP(network) === 6 ? 'ipv6' : 'ipv4');
}

/** Judged by the URL's text alone; nothing is contacted. */
export function callbackWarnings(callbackUrl: string): CallbackWarning[] {
  const { hostname, protocol } = new URL(callbackUrl);
  const host = hostname.replace(/^\[|[\].]$/g, '');
  const isLocal = isIP(host)
    ? LOCAL_ADDRESSES.check(host, isIP(host) === 6 ? 'ipv6' : 'ipv4')
    : /^[^.]+$|\.(localhost|local|internal|lan|test|home\.arpa)$/.test(host);
  const warnings: CallbackWarning[] = isLocal ? ['local'] : [];
  return protocol === 'https:' ? warnings : [...warnings, 'not_https'];
}

/** Asks for a real editor link, for a material that no entry has. */
export async function testConnection(plugin: Plugin): Promise<ConnectionTest> {
  const settings = await plugin.settings.read();
  const { callbackUrl } = settings;
  const result = { callbackUrl, callbackWarnings: callbackWarnings(callbackUrl) };
  try {
    await requestEditorUrl(plugin, settings, { materialId: randomUUID(), metadata: {} });
    return { ...result, ok: true };
  } catch (error) {
    if (!(error instanceof PluginError)) throw error;
    return { ...result, ok: false, code: error.code, message: error.message };
  }
}
