import fs from 'node:fs/promises';
import path from 'node:path';
import { buildCode, DIST, ROOT } from '../../scripts/bundle';
import {
  cachedFolder,
  fingerprint,
  installStrapi,
  run,
  strapiFolder,
  withLock,
  type Major,
} from './workspace';

export const PACKAGE_NAME = 'strapi-plugin-verstka';

const RUNTIME_FILES = [
  ...['package.json', 'strapi-server.js'].map((name) => path.join(ROOT, name)),
  ...['server.js', 'sdk.js', 'sdk.mjs', 'admin', 'admin-v4'].map((name) => path.join(DIST, name)),
];

/** Packs dist as it is, and installs the tarball with its dependencies in an empty folder. */
export async function installTarball(folder: string): Promise<void> {
  await run(['npm', 'pack', '--ignore-scripts', '--pack-destination', folder], ROOT);
  const [tarball] = await fs.readdir(folder);
  await fs.writeFile(path.join(folder, 'package.json'), '{ "private": true }');
  await run(['npm', 'install', '--prefer-offline', '--no-audit', `./${tarball}`], folder);
}

async function buildAndInstall(major: Major): Promise<string> {
  await installStrapi(major);
  return withLock('dist', async () => {
    await buildCode();
    // Inside the playground's node_modules, so that the plugin's peers resolve to that Strapi.
    const installs = path.join(strapiFolder(major), 'node_modules', '.verstka');
    const folder = path.join(installs, await fingerprint(RUNTIME_FILES));
    return path.join(await cachedFolder(folder, installTarball), 'node_modules', PACKAGE_NAME);
  });
}

const installed: Partial<Record<Major, Promise<string>>> = {};

/** The folder of the plugin, built from the sources as they were at this process's first call. */
export function installPlugin(major: Major): Promise<string> {
  return (installed[major] ??= buildAndInstall(major));
}
