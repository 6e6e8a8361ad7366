import { createHash } from 'node:crypto';
import { once } from 'node:events';
import { mkdtempSync, readdirSync, readFileSync, rmSync } from 'node:fs';
import http from 'node:http';
import os from 'node:os';
import path from 'node:path';
import { sign, VerstkaClient } from '../../../server/src/sdk';
import { articleMembers, buildZip } from '../../support/zip';

export const API_KEY = 'key-5f2a91';
export const API_SECRET = 'secret/пароль+77';
export const TOKEN = 'download-token-c41d';

export const sha256 = (data) => createHash('sha256').update(data).digest('hex');

/** Where the test storage says that it put these bytes. */
export const urlFor = (data) => `/files/${sha256(data).slice(0, 8)}`;

export const articleZip = (article, options) => buildZip(articleMembers(article), options);

export async function listen(server, protocol = 'http') {
  await once(server.listen(0, '127.0.0.1'), 'listening');
  return {
    origin: `${protocol}://127.0.0.1:${server.address().port}`,
    close() {
      server.closeAllConnections();
      return new Promise((resolve) => server.close(resolve));
    },
  };
}

/** Reads each file, and checks what it is told about it. */
export function memoryStorage(extra = {}) {
  return {
    saveFiles: jest.fn(async (files) => {
      const urls = new Map();
      for (const file of files) {
        const data = readFileSync(file.path);
        expect(file).toMatchObject({ size: data.length, sha256: sha256(data) });
        urls.set(file.name, urlFor(data));
      }
      return urls;
    }),
    ...extra,
  };
}

/** Gives the test file a temporary directory of its own as `os.tmpdir()`. */
export function useTempRoot() {
  const root = mkdtempSync(path.join(os.tmpdir(), 'sdk-test-'));
  beforeAll(() => jest.spyOn(os, 'tmpdir').mockReturnValue(root));
  afterAll(() => {
    jest.restoreAllMocks();
    rmSync(root, { recursive: true, force: true });
  });
  return root;
}

/** A stand-in for Verstka on loopback. Every test also proves that no temporary file is left. */
export function useVerstka() {
  const tempRoot = useTempRoot();
  let server;

  const verstka = {
    tempRoot,
    requests: [],
    /** Bytes to serve, or a request handler. */
    reply: undefined,

    client: (options) =>
      new VerstkaClient({
        apiKey: API_KEY,
        apiSecret: API_SECRET,
        apiUrl: `${verstka.origin}/integration`,
        callbackUrl: 'https://cms.example/callback',
        ...options,
      }),

    callback(fields, headers) {
      const contentUrl = `${verstka.origin}/download/${TOKEN}`;
      const body = { material_id: 'm1', content_url: contentUrl, ...fields };
      const signature = sign(API_SECRET, body.material_id ?? '', body.content_url ?? '');
      return { body, headers: { 'x-verstka-signature': signature, ...headers } };
    },

    /** Sends one callback. `saved` is what the finalize hook got, if it ran. */
    async save(reply, { options, fields, headers, handlers, kind } = {}) {
      verstka.reply = reply;
      let saved;
      const finalize = (context) => void (saved = context);
      const all = {
        storage: memoryStorage(),
        contentFinalize: finalize,
        fontsFinalize: finalize,
        ...handlers,
      };
      const request = verstka.callback(fields, headers);
      const answer = await verstka.client(options).handleCallback(request, all, kind);
      return { ...answer, saved, storage: all.storage };
    },
  };

  beforeAll(async () => {
    server = await listen(
      http.createServer(async (request, response) => {
        const body = Buffer.concat(await request.toArray()).toString();
        verstka.requests.push({ url: request.url, headers: request.headers, body });
        if (typeof verstka.reply === 'function') verstka.reply(request, response);
        else response.end(verstka.reply);
      }),
    );
    verstka.origin = server.origin;
  });
  beforeEach(() => void (verstka.requests = []));
  afterEach(() => expect(readdirSync(tempRoot)).toEqual([]));
  afterAll(() => server.close());
  return verstka;
}

/** An error answer, given before anything was stored. */
export function expectRefusal(result, message, code = 'verstka_error') {
  expect(result.body).toEqual({ error: code, code, message: expect.stringMatching(message) });
  expect(result.storage.saveFiles).not.toHaveBeenCalled();
  expect(result.saved).toBeUndefined();
}
