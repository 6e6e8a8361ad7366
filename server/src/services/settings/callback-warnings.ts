import { BlockList, isIP } from 'node:net';
import type { CallbackWarning } from '../../../../contracts/settings';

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
