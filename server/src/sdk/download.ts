import { createWriteStream } from 'node:fs';
import type { IncomingMessage } from 'node:http';
import { pipeline } from 'node:stream/promises';
import { setTimeout as sleep } from 'node:timers/promises';
import { because } from '../../../contracts/reasons';
import { MIB } from './defaults';
import { CallbackDataError, systemCode, VerstkaApiError, VerstkaError } from './errors';
import { send, timeoutSignal, toSecureUrl } from './http';
import type { Config } from './options';
import { SIGNATURE_HEADER } from './signature';
import type { VerifiedCallback } from './types';
import { diskError } from './workspace';

const MAX_REDIRECTS = 5;
const REDIRECT_STATUSES = [301, 302, 303, 307, 308];
const RETRY_DELAYS_MS = [200, 600, 1200];
const PASSING_CODES = ['ECONNRESET', 'ECONNREFUSED', 'EPIPE', 'ETIMEDOUT', 'EAI_AGAIN'];

const STATUS_REASONS = { 403: 'download_forbidden', 404: 'download_expired' } as const;

/** A failure that another attempt may not meet. */
class PassingError extends VerstkaApiError {}

/** Edits the query as text: re-encoding what is kept would break a pre-signed URL. */
function editQuery(url: URL, drop: (name: string, value: string) => boolean, add: string[] = []) {
  const kept = url.search
    .slice(1)
    .split('&')
    .filter((pair) => [...new URLSearchParams(pair)].some(([name, value]) => !drop(name, value)));
  url.search = [...kept, ...add].join('&');
}

function downloadUrl(config: Config, { contentUrl, materialId }: VerifiedCallback): URL {
  if (!contentUrl.trim()) throw new CallbackDataError(because('url_missing'));
  const url = toSecureUrl(contentUrl, config.apiUrl);
  if (!url) throw new CallbackDataError(because('url_insecure'));
  const own = new URLSearchParams({ api_key: config.apiKey, material_id: materialId });
  editQuery(url, (name) => own.has(name), [own.toString()]);
  return url;
}

function statusError(status: number): VerstkaApiError {
  const Failure = status >= 500 || status === 429 ? PassingError : VerstkaApiError;
  return new Failure(
    because(status === 403 || status === 404 ? STATUS_REASONS[status] : 'download_status', {
      status,
    }),
    { status, reason: status === 403 ? 'wrong_keys' : 'failed' },
  );
}

async function request(
  { apiKey, agent }: Config,
  start: URL,
  signature: string,
  signal: AbortSignal,
) {
  let url = start;
  for (let redirects = 0; redirects <= MAX_REDIRECTS; redirects++) {
    const isHome = url.origin === start.origin;
    if (!isHome) editQuery(url, (_, value) => value === apiKey || value === signature);
    const headers = {
      'Accept-Encoding': 'identity',
      ...(isHome && { [SIGNATURE_HEADER]: signature }),
    };
    const response = await send(url, { headers, signal, agent });
    const status = response.statusCode ?? 0;
    if (status === 200) return response;

    response.destroy();
    if (!REDIRECT_STATUSES.includes(status)) throw statusError(status);
    const next = toSecureUrl(response.headers.location, url, url);
    if (!next) throw new VerstkaApiError(because('redirect_insecure'));
    url = next;
  }
  throw new VerstkaApiError(because('redirect_loop', { limit: MAX_REDIRECTS }));
}

async function receive(response: IncomingMessage, path: string, maxSize: number) {
  const tooLarge = () =>
    new VerstkaApiError(because('download_too_large', { limit: { bytes: maxSize } }));
  if (Number(response.headers['content-length']) > maxSize) {
    response.destroy();
    throw tooLarge();
  }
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

function explain(cause: unknown): VerstkaError {
  if (cause instanceof VerstkaError) return cause;
  const code = systemCode(cause) ?? 'network error';
  const Failure = PASSING_CODES.includes(code) ? PassingError : VerstkaApiError;
  return new Failure(because('download_failed', { cause: code }), {
    reason: 'unreachable',
    cause,
  });
}

/** Streams the callback's archive to `path`, and gives its size. The timeout covers every attempt together. */
export async function download(
  config: Config,
  callback: VerifiedCallback,
  path: string,
): Promise<number> {
  const url = downloadUrl(config, callback);
  const signal = timeoutSignal(config.downloadTimeout);
  const deadline = Date.now() + config.downloadTimeout * 1000;
  for (let attempt = 0; ; attempt++) {
    try {
      const response = await request(config, url, callback.signature, signal);
      return await receive(response, path, config.maxContentSize);
    } catch (cause) {
      if (signal.aborted) {
        throw new VerstkaApiError(
          because('download_timeout', { seconds: config.downloadTimeout }),
          { reason: 'unreachable' },
        );
      }
      const error = diskError(cause) ?? explain(cause);
      const delay = RETRY_DELAYS_MS[attempt] ?? Infinity;
      if (!(error instanceof PassingError) || Date.now() + delay >= deadline) throw error;
      await sleep(delay);
    }
  }
}
