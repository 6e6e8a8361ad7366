import type { IncomingMessage } from 'node:http';
import { because } from '../../../contracts/reasons';
import { CallbackDataError, VerstkaApiError } from './errors';
import { Downloads } from './fetching';
import { editQuery, toSecureUrl } from './http';
import type { Config } from './options';
import { spool } from './spool';
import type { HeldFiles } from './thrift';
import type { VerifiedCallback } from './types';
import { Lookahead } from './zip/lookahead';

export interface Download {
  size: number;
  lookahead: Lookahead;
  held?: HeldFiles;
}

function downloadUrl(config: Config, { contentUrl, materialId }: VerifiedCallback): URL {
  if (!contentUrl.trim()) throw new CallbackDataError(because('url_missing'));
  const url = toSecureUrl(contentUrl, config.apiUrl);
  if (!url) throw new CallbackDataError(because('url_insecure'));
  const own = new URLSearchParams({ api_key: config.apiKey, material_id: materialId });
  editQuery(url, (name) => own.has(name), [own.toString()]);
  return url;
}

async function receive(response: IncomingMessage, path: string, maxSize: number, held?: HeldFiles) {
  const checkSize = (size: number): void => {
    if (size > maxSize)
      throw new VerstkaApiError(because('download_too_large', { limit: { bytes: maxSize } }));
  };
  checkSize(Number(response.headers['content-length']));
  const lookahead = new Lookahead(held);
  const size = await spool(response, path, {
    add(chunk, sizeSoFar) {
      checkSize(sizeSoFar);
      lookahead.add(chunk);
    },
    fateOf: (from, to) => lookahead.fateOf(from, to),
  });
  return { size, lookahead, held };
}

/** Streams the callback's archive to `path`, with gaps where it has files that are `held`. */
export async function download(
  config: Config,
  callback: VerifiedCallback,
  path: string,
  held?: HeldFiles,
): Promise<Download> {
  return new Downloads(config, callback.signature).get(downloadUrl(config, callback), (response) =>
    receive(response, path, config.maxContentSize, held),
  );
}
