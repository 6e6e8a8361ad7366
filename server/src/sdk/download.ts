import { createWriteStream } from 'node:fs';
import type { IncomingMessage } from 'node:http';
import { pipeline } from 'node:stream/promises';
import { because } from '../../../contracts/reasons';
import { MIB } from './defaults';
import { CallbackDataError, VerstkaApiError } from './errors';
import { Downloads } from './fetching';
import { editQuery, toSecureUrl } from './http';
import type { Config } from './options';
import type { VerifiedCallback } from './types';

function downloadUrl(config: Config, { contentUrl, materialId }: VerifiedCallback): URL {
  if (!contentUrl.trim()) throw new CallbackDataError(because('url_missing'));
  const url = toSecureUrl(contentUrl, config.apiUrl);
  if (!url) throw new CallbackDataError(because('url_insecure'));
  const own = new URLSearchParams({ api_key: config.apiKey, material_id: materialId });
  editQuery(url, (name) => own.has(name), [own.toString()]);
  return url;
}

async function receive(response: IncomingMessage, path: string, maxSize: number) {
  const tooLarge = () =>
    new VerstkaApiError(because('download_too_large', { limit: { bytes: maxSize } }));
  if (Number(response.headers['content-length']) > maxSize) throw tooLarge();
  let size = 0;
  const file = createWriteStream(path, { highWaterMark: 2 * MIB });
  const closed = new Promise<void>((resolve) => file.once('close', resolve));
  const written = pipeline(response, file);
  response.on('data', (chunk: Buffer) => {
    size += chunk.length;
    if (size > maxSize) file.destroy(tooLarge());
  });
  // A write still under way must not land in the file of the next attempt.
  await written.finally(() => closed);
  return size;
}

/** Streams the callback's archive to `path`, and gives its size. */
export async function download(
  config: Config,
  callback: VerifiedCallback,
  path: string,
): Promise<number> {
  return new Downloads(config, callback.signature).get(downloadUrl(config, callback), (response) =>
    receive(response, path, config.maxContentSize),
  );
}
