import { extname, join } from 'node:path';
import { packageOfStrapi } from '../../host';
import type { Plugin } from '../../platform/plugin';
import type { LibraryFile } from './types';

interface Image {
  metadata(): Promise<{ format?: string; width?: number; height?: number; orientation?: number }>;
  rotate(): Image;
  toFormat(format: string, options: object): Image;
  toFile(path: string): Promise<unknown>;
}

export interface Dimensions {
  width: number | null;
  height: number | null;
}

/** The EXIF orientations from this one on swap width and height. */
const SIDEWAYS = 5;

const libraries = new WeakMap<Plugin, (path: string) => Image>();

/** Strapi's image service tells no orientation and turns no picture on request; its sharp does. */
function open(plugin: Plugin, path: string): Image {
  const sharp =
    libraries.get(plugin) ??
    packageOfStrapi<(path: string) => Image>(plugin.strapi, plugin.host.uploadPackage, 'sharp');
  libraries.set(plugin, sharp);
  return sharp(path);
}

/** As a browser shows the picture. It throws for one that cannot be read. */
export async function dimensionsOf(plugin: Plugin, path: string): Promise<Dimensions> {
  const { width = null, height = null, orientation = 1 } = await open(plugin, path).metadata();
  return orientation >= SIDEWAYS ? { width: height, height: width } : { width, height };
}

/** The picture, or a copy in `folder` that is turned as its EXIF says. Resizing drops the EXIF. */
export async function upright(plugin: Plugin, path: string, folder: string): Promise<string> {
  const { format, orientation = 1 } = await open(plugin, path).metadata();
  if (orientation === 1 || !format) return path;
  const copy = join(folder, `upright${extname(path)}`);
  const options = format === 'png' ? {} : { quality: 100 };
  await open(plugin, path).rotate().toFormat(format, options).toFile(copy);
  return copy;
}

/** What Strapi fits a thumbnail into. */
const THUMBNAIL = { width: 245, height: 156 };

/** Spares the upkeep a download for each icon, and for what could not even be measured. */
export function mayNeedSizes(
  { host }: Plugin,
  { width, height, mime }: Partial<LibraryFile>,
): boolean {
  if (!width || !height || mime === 'image/svg+xml') return false;
  const smallest = Math.min(...Object.values(host.uploadConfig().breakpoints ?? {}));
  return width > THUMBNAIL.width || height > THUMBNAIL.height || Math.max(width, height) > smallest;
}
