import type { ServerResponse } from 'node:http';
import path from 'node:path';
import { build, type Format } from 'esbuild';
import { reply } from './http';

async function script(name: string, format: Format): Promise<[string, string]> {
  const entryPoints = [path.join(__dirname, 'browser', name)];
  const { outputFiles } = await build({ entryPoints, format, bundle: true, write: false });
  return ['text/javascript', outputFiles[0].text];
}

const FIRST_EDITOR_CSS = `[data-vms-version] { position: relative; margin: 0 auto }
[data-vms-version] .object { position: absolute }
[data-vms-version] img { width: 100% }
[data-vms-version] :is(settings, xmp, .data, [data-type=background]) { display: none }`;

const ASSETS = new Map<string, () => Promise<[type: string, body: string]>>([
  ['/editor.js', () => script('editor.ts', 'esm')],
  ['/viewer-latest.js', () => script('viewer.ts', 'esm')],
  ['/api.js', () => script('first-viewer.ts', 'iife')],
  ['/critical.css', async () => ['text/css', FIRST_EDITOR_CSS]],
]);

/** False when there is no such asset. */
export async function serveAsset(pathname: string, response: ServerResponse): Promise<boolean> {
  const asset = await ASSETS.get(pathname)?.();
  if (!asset) return false;
  response.setHeader('Access-Control-Allow-Origin', '*');
  reply(response, `${asset[0]}; charset=utf-8`, asset[1]);
  return true;
}
