import type { Strapi } from './types';

interface Permission {
  subject?: string | null;
}

interface PermissionService {
  findUserPermissions(user: object): Promise<Permission[]>;
  engine: {
    generateUserAbility(user: object): Promise<unknown>;
    /** The same for given permissions. Only later versions of Strapi 5 have it. */
    generateTokenAbility?(permissions: Permission[], user: object): Promise<unknown>;
  };
}

const stockGenerators = new WeakSet<object>();

const serviceOf = (strapi: Strapi) =>
  strapi.service('admin::permission') as unknown as PermissionService;

/** Call it before the app's code has run. An app that replaces the generator is then always asked. */
export function noteStockAbilities(strapi: Strapi): void {
  stockGenerators.add(serviceOf(strapi).engine.generateUserAbility);
}

/** Compiling permissions is slow, so with `subject` those for all else are left out where Strapi allows. */
export async function abilityOf(strapi: Strapi, user: object, subject?: string): Promise<unknown> {
  const service = serviceOf(strapi);
  const { engine } = service;
  if (
    !subject ||
    !engine.generateTokenAbility ||
    !stockGenerators.has(engine.generateUserAbility)
  ) {
    return engine.generateUserAbility(user);
  }
  const all = await service.findUserPermissions(user);
  const relevant = all.filter((permission) => permission.subject === subject);
  return engine.generateTokenAbility(relevant, user);
}
