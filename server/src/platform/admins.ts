import type { Person } from '../../../contracts/article';
import { populateBuilder, type Entry, type Row, type Strapi } from '../host';
import { table } from './database';
import { PluginError } from './errors';
import type { Plugin } from './plugin';

interface AdminUser {
  id: number;
  email: string;
  firstname?: string | null;
  lastname?: string | null;
  username?: string | null;
  isActive?: boolean;
  blocked?: boolean;
}

export interface Admin extends Person {
  id: number;
  /** Strapi's compiled permissions for this admin. */
  ability: unknown;
}

type Action = 'read' | 'update' | 'publish';

interface PermissionChecker {
  can: Record<Action, (entry?: Row, field?: string) => boolean>;
  sanitizedQuery: Record<Action, (query: object) => Promise<object>>;
}

function toAdmin(user: AdminUser, ability: unknown): Admin {
  const fullName = [user.firstname, user.lastname].filter(Boolean).join(' ');
  return { id: user.id, email: user.email, name: user.username || fullName || user.email, ability };
}

/** The admin behind an authenticated request. */
export const adminOf = (state: Row): Admin => toAdmin(state.user as AdminUser, state.userAbility);

async function findActiveUser(strapi: Strapi, where: Row): Promise<AdminUser | null> {
  const user = await table<AdminUser>(strapi, 'admin::user').findOne({
    where,
    populate: ['roles'],
  });
  return user?.isActive && !user.blocked ? user : null;
}

export async function findActiveAdmin(strapi: Strapi, id: number): Promise<Admin | null> {
  const user = await findActiveUser(strapi, { id });
  if (!user) return null;
  return toAdmin(user, await strapi.service('admin::permission').engine.generateUserAbility(user));
}

export async function findAdminEmail(strapi: Strapi, id: number): Promise<string | null> {
  const query = { where: { id }, select: ['email'] };
  return (await table<AdminUser>(strapi, 'admin::user').findOne(query))?.email ?? null;
}

/** Strapi keeps admins' addresses in lower case. */
export const isActiveAdminEmail = async (strapi: Strapi, email: string): Promise<boolean> =>
  (await findActiveUser(strapi, { email: email.toLowerCase() })) !== null;

/** The content manager's own verdict, with its conditions, locales and fields. */
export async function can(
  { strapi, host }: Plugin,
  admin: Admin,
  action: Action,
  entry: Entry,
  field?: string,
): Promise<boolean> {
  const checker: PermissionChecker = strapi
    .plugin('content-manager')
    .service('permission-checker')
    .create({ userAbility: admin.ability, model: entry.contentType });
  if (!checker.can[action]()) return false;

  // Conditions such as "is creator" look at relations, which must be loaded first.
  const populate = await populateBuilder(strapi, entry.contentType)
    .populateFromQuery(await checker.sanitizedQuery[action]({}))
    .build();
  const needsRelations = populate !== undefined && Object.keys(populate).length > 0;
  const subject = needsRelations ? await host.findForPermissions(entry, populate) : entry.data;
  // The checker says yes to a missing entry. It also marks the object that it is given.
  return !!subject && checker.can[action]({ ...subject }, field);
}

export async function assertCan(
  plugin: Plugin,
  admin: Admin,
  action: 'read' | 'update',
  entry: Entry,
  field?: string,
): Promise<void> {
  if (await can(plugin, admin, action, entry, field)) return;
  throw new PluginError('forbidden', `You are not allowed to ${action} this field of this entry.`);
}
