import { randomBytes } from 'node:crypto';
import path from 'node:path';
import type { AppOptions, Model } from './options';
import { PACKAGE_NAME } from './plugin';
import { requireInstalled, strapiFolder } from './workspace';

type Files = Record<string, string>;

/** What an app keeps across restarts. */
export interface Identity {
  url: string;
  secret: string;
  database: Record<string, unknown>;
}

const DAY_IN_SECONDS = 24 * 60 * 60;
const MIDDLEWARES = [
  ...['logger', 'errors', 'security', 'cors', 'poweredBy'],
  ...['query', 'body', 'session', 'favicon', 'public'],
];

const json = (value: unknown) => JSON.stringify(value, null, 2);
const commonJs = (value: unknown) => `module.exports = ${json(value)};\n`;

export const newSecret = () => randomBytes(24).toString('base64url');

export function dependencies({
  major,
  graphql = true,
  plugins = {},
}: AppOptions): Record<string, string> {
  const all = { ...requireInstalled(path.join(strapiFolder(major), 'package.json')).dependencies };
  if (!graphql) delete all['@strapi/plugin-graphql'];
  for (const name of Object.keys(plugins)) all[name] = '*';
  return { ...all, [PACKAGE_NAME]: '*' };
}

function modelFiles({ contentTypes, components = {} }: Model): Files {
  const files: Files = {};
  for (const [name, schema] of Object.entries(contentTypes)) {
    files[`src/api/${name}/content-types/${name}/schema.json`] = json(schema);
    const factories = { controllers: 'Controller', routes: 'Router', services: 'Service' };
    for (const [folder, factory] of Object.entries(factories)) {
      files[`src/api/${name}/${folder}/${name}.js`] =
        `module.exports = require('@strapi/strapi').factories.createCore${factory}('api::${name}.${name}');\n`;
    }
  }
  for (const [uid, schema] of Object.entries(components)) {
    files[`src/components/${uid.replace('.', '/')}.json`] = json(schema);
  }
  return files;
}

function pluginsConfig(
  { major, config, hooks, upload, graphql = true, plugins = {} }: AppOptions,
  secret: string,
): string {
  const nameOf = (id: string): string =>
    requireInstalled(path.join(strapiFolder(major), 'node_modules', id, 'package.json')).strapi
      .name;
  const source = commonJs({
    ...Object.fromEntries(Object.entries(plugins).map(([id, entry]) => [nameOf(id), entry])),
    'users-permissions': { config: { jwtSecret: secret } },
    graphql: graphql ? { config: { apolloServer: { introspection: true } } } : undefined,
    upload: upload && { config: upload },
    verstka: config || hooks ? { config: config ?? {} } : undefined,
  });
  return hooks
    ? `${source}module.exports.verstka.config.hooks = { ...require('../hooks') };\n`
    : source;
}

/** A Strapi app as its generator makes it, with the default middleware and without calls home. */
export function appFiles(options: AppOptions, { url, secret, database }: Identity): Files {
  const server = {
    url,
    app: { keys: [secret] },
    logger: { updates: { enabled: false } },
    // Left to HOST and PORT, which differ between the processes of one app.
    ...{ ...options.server, host: undefined, port: undefined },
  };
  const admin = {
    auth: { secret, sessions: { accessTokenLifespan: DAY_IN_SECONDS } },
    apiToken: { salt: secret },
    transfer: { token: { salt: secret } },
    secrets: { encryptionKey: secret },
    rateLimit: { enabled: false },
    flags: { nps: false, promoteEE: false },
    ...options.admin,
  };
  const panel = { locales: ['ru'], tutorials: false, notifications: { releases: false } };
  return {
    'package.json': json({
      name: 'verstka-app',
      version: '0.0.0',
      private: true,
      dependencies: dependencies(options),
    }),
    'config/server.js': commonJs(server),
    'config/admin.js': commonJs(admin),
    'config/api.js': commonJs({ rest: { prefix: options.restPrefix ?? '/api', maxLimit: 100 } }),
    'config/database.js': commonJs({ connection: database }),
    'config/middlewares.js': commonJs(MIDDLEWARES.map((name) => `strapi::${name}`)),
    'config/plugins.js': pluginsConfig(options, secret),
    'src/admin/app.js': `export default { config: ${json(panel)}, bootstrap() {} };\n`,
    'public/uploads/.gitkeep': '',
    ...modelFiles(options.model),
    ...options.files,
  };
}
