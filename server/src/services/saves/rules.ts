import { BlockList, isIP } from 'node:net';
import type { Rules } from '../../../../contracts/settings';
import { isRow, type Strapi } from '../../host';
import { isActiveAdminEmail } from '../../platform/admins';
import type { FontTree, Metadata, VerifiedCallback } from '../../sdk';
import { normaliseEmail } from '../settings/values';

const LONGEST_QUOTE = 100;
const quote = (text: string): string => JSON.stringify(text.slice(0, LONGEST_QUOTE));
const fold = (text: string): string => text.trim().normalize().toLowerCase();
const textOf = (value: unknown): string => (typeof value === 'string' ? value.trim() : '');

function emailIsListed(list: string[], email: string): boolean {
  const address = email.includes('@') ? normaliseEmail(email) : null;
  const domain = address?.slice(address.indexOf('@'));
  return list.some((item) => item === address || item === domain);
}

const familyOf = (address: string) => (isIP(address) === 6 ? 'ipv6' : 'ipv4');

/** Proxies may add a port, a zone or their own addresses after the editor's. */
function ipIsListed(list: string[], text: string): boolean {
  const first = text.split(',')[0].trim();
  const bare = /^\[(.+)\](?::\d+)?$|^([\d.]+):\d+$/.exec(first);
  const address = (bare?.[1] ?? bare?.[2] ?? first).replace(/%.*/, '');
  const ranges = new BlockList();
  for (const [network, prefix] of list.map((item) => item.split('/'))) {
    if (prefix === undefined) ranges.addAddress(network, familyOf(network));
    else ranges.addSubnet(network, Number(prefix), familyOf(network));
  }
  return isIP(address) !== 0 && ranges.check(address, familyOf(address));
}

interface ListCheck {
  what: string;
  value: string;
  allow: string[];
  deny: string[];
  isListed(list: string[], value: string): boolean;
}

function checkLists({ what, value, allow, deny, isListed }: ListCheck, mustHave: boolean) {
  if (!value) {
    const isNeeded = mustHave && allow.length > 0;
    return isNeeded ? `The save carries no ${what}, and this site allows only listed ones.` : null;
  }
  if (isListed(deny, value)) return `The ${what} ${quote(value)} is denied on this site.`;
  const isAllowed = allow.length === 0 || isListed(allow, value);
  return isAllowed ? null : `The ${what} ${quote(value)} is not on this site's allow list.`;
}

function checkMetadata({ requiredMetadata }: Rules, metadata: Metadata): string | null {
  const given = Object.entries(metadata)
    .filter(([, value]) => value !== null && (typeof value !== 'string' || value.trim() !== ''))
    .map(([key]) => fold(key));
  const missing = requiredMetadata.filter((key) => !given.includes(fold(key)));
  return missing.length > 0 ? `The save lacks required metadata: ${missing.join(', ')}.` : null;
}

/** Every family and id in the tree, whatever its shape. */
function fontNames(node: unknown): string[] {
  if (typeof node !== 'object' || node === null) return [];
  const own = isRow(node) ? [node.family, node.id].filter((name) => name !== undefined) : [];
  return [...own.map(String), ...Object.values(node).flatMap(fontNames)];
}

function checkFonts({ acceptFonts, denyFonts }: Rules, fonts?: FontTree): string | null {
  if (!acceptFonts) return 'This site does not accept fonts from Verstka.';
  const denied = fontNames(fonts).find((name) => denyFonts.map(fold).includes(fold(name)));
  return denied ? `The font ${quote(denied)} is denied on this site.` : null;
}

async function checkAdmin(strapi: Strapi, email: string, mustHave: boolean) {
  if (!email)
    return mustHave ? 'The save carries no email, and must come from a Strapi admin.' : null;
  const isAdmin = !email.includes('\0') && (await isActiveAdminEmail(strapi, email));
  return isAdmin ? null : `The email ${quote(email)} does not belong to an active Strapi admin.`;
}

/** The reason to refuse a callback, or null. A fonts callback is judged only on what it carries. */
export async function brokenRule(
  strapi: Strapi,
  rules: Rules,
  { kind, metadata, fonts }: VerifiedCallback,
): Promise<string | null> {
  const isArticle = kind === 'article';
  const email = textOf(metadata.user_email);
  const emails = { allow: rules.allowEmails, deny: rules.denyEmails, isListed: emailIsListed };
  const ips = { allow: rules.allowIps, deny: rules.denyIps, isListed: ipIsListed };
  return (
    checkLists({ what: 'email', value: email, ...emails }, isArticle) ??
    checkLists({ what: 'IP address', value: textOf(metadata.user_ip), ...ips }, isArticle) ??
    (isArticle ? checkMetadata(rules, metadata) : checkFonts(rules, fonts)) ??
    (rules.requireStrapiUser ? checkAdmin(strapi, email, isArticle) : null)
  );
}
