import { createRequire } from 'node:module';
import { join } from 'node:path';
import type { Strapi } from './types';

/**
 * Strapi's own copy of a package, however the app's packages are laid out. `chain` leads to it from
 * `@strapi/strapi`, each name a dependency of the one before.
 */
export function packageOfStrapi<Exports>({ dirs }: Strapi, ...chain: string[]): Exports {
  const owners = ['@strapi/strapi', ...chain.slice(0, -1)];
  const load = owners.reduce(
    (from, name) => createRequire(from.resolve(`${name}/package.json`)),
    createRequire(join(dirs.app.root, 'package.json')),
  );
  return load(chain[chain.length - 1]);
}

/** The only kind of error whose message REST, GraphQL and MCP all pass on. */
export function applicationError(strapi: Strapi, message: string, details: object): Error {
  type Utils = { errors: { ApplicationError: new (message: string, details: object) => Error } };
  const { errors } = packageOfStrapi<Utils>(strapi, '@strapi/utils');
  return new errors.ApplicationError(message, details);
}
