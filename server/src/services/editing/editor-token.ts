import { because, type Reason } from '../../../../contracts/reasons';
import { findActiveAdmin, findAdminEmail, type Admin } from '../../platform/admins';
import { seal, unseal } from '../../platform/encryption';
import { PluginError } from '../../platform/errors';
import type { Plugin } from '../../platform/plugin';
import type { Material } from '../history/materials';

const LIFETIME_MS = 7 * 24 * 60 * 60 * 1000;

interface Token {
  material: string;
  admin: number;
  /** The locale that was open. A shared field is saved, and its permission checked, in that one. */
  locale: string | null;
  expires: number;
}

export function issueToken(
  plugin: Plugin,
  material: Material,
  admin: Admin,
  locale: string | null,
) {
  const expires = Date.now() + LIFETIME_MS;
  const token: Token = { material: material.uuid, admin: admin.id, locale, expires };
  return seal(plugin.strapi, 'editor', token);
}

/** Who is saving, as they stand now. */
export async function redeemToken(plugin: Plugin, material: Material, sealed: unknown) {
  const token = unseal<Token>(plugin.strapi, 'editor', sealed);
  const refuse = (why: Reason): PluginError => new PluginError('forbidden', why);
  if (token?.material !== material.uuid) {
    throw refuse(because('token_invalid'));
  }
  if (token.expires < Date.now()) {
    throw refuse(because('token_expired'));
  }
  const admin = await findActiveAdmin(plugin.strapi, token.admin);
  if (!admin) throw refuse(because('admin_gone'));
  return { admin, locale: token.locale };
}

/** Who opened the editor, whether or not they may still save. Verstka's `user_email` is typed by the author. */
export async function emailOfToken({ strapi }: Plugin, sealed: unknown): Promise<string | null> {
  const token = unseal<Token>(strapi, 'editor', sealed);
  return token && findAdminEmail(strapi, token.admin);
}

/** Who opened the editor, if that admin still exists. */
export async function adminIdOfToken({ strapi }: Plugin, sealed: unknown): Promise<number | null> {
  const token = unseal<Token>(strapi, 'editor', sealed);
  return token && (await findAdminEmail(strapi, token.admin)) ? token.admin : null;
}
