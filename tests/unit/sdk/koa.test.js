import { mkdtempSync, readdirSync, readFileSync, rmSync } from 'node:fs';
import http from 'node:http';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import Koa from 'koa';
import { FileSystemStorage, koaCallback } from '../../../server/src/sdk';
import { buildZip, fontsMembers } from '../../support/zip';
import { articleZip, listen, sha256, useVerstka } from './support';

const verstka = useVerstka();
const root = mkdtempSync(join(tmpdir(), 'sdk-files-'));
afterAll(() => rmSync(root, { recursive: true }));

let site;
afterEach(() => site.close());

async function startSite({ parser, contentFinalize = jest.fn() } = {}) {
  const directory = join(mkdtempSync(join(root, 'site-')), 'media');
  const storage = new FileSystemStorage({ directory, baseUrl: 'https://cms.example/media/' });
  const onError = jest.fn();
  const app = new Koa().on('error', onError);
  if (parser) app.use(parser);
  app.use(koaCallback(verstka.client(), { storage, contentFinalize }));
  app.use((context) => void (context.body = 'page'));
  site = await listen(http.createServer(app.callback()));
  return { directory, contentFinalize, onError };
}

async function post(path, { body, headers } = verstka.callback()) {
  const init = { method: 'POST', headers, body: JSON.stringify(body) };
  const response = await fetch(site.origin + path, init);
  return { status: response.status, body: await response.json() };
}

async function parseJson(context, next) {
  context.request.body = JSON.parse(Buffer.concat(await context.req.toArray()));
  await next();
}

async function skipParsing(context, next) {
  context.request.body = {};
  await next();
}

test.each([
  ['no body parser', undefined],
  ['a body parser', parseJson],
  ['a parser that skips the content type', skipParsing],
])('saves an article with %s, and stores equal files once', async (_, parser) => {
  const { directory, contentFinalize } = await startSite({ parser });
  verstka.reply = articleZip({ media: { 'кот 1.JPG': 'cat', 'copy.jpg': 'cat' } });
  const storedName = `${sha256('cat')}.jpg`;
  const clientUrl = `https://cms.example/media/${storedName}`;
  const assets = { 'кот 1.JPG': { clientUrl }, 'copy.jpg': { clientUrl } };
  const answer = { rc: 1, rm: 'Saved successfully', data: { vms_json: { assets } } };

  expect(await post('/callback')).toEqual({ status: 200, body: answer });
  expect(await post('/callback')).toEqual({ status: 200, body: answer });
  expect(contentFinalize.mock.calls[0][0].html).toContain(`<img src="${clientUrl}">`);
  expect(readdirSync(directory)).toEqual([storedName]);
  expect(readFileSync(join(directory, storedName), 'utf8')).toBe('cat');
});

test('takes fonts on /fonts-callback, and passes other methods on', async () => {
  const { directory } = await startSite();
  verstka.reply = buildZip(fontsMembers({ fonts: { 'a.ttf': 'a' }, css: 'url(dummy-a.ttf)' }));
  expect((await post('/verstka/fonts-callback')).body.rm).toBe('Fonts saved successfully');
  expect(readdirSync(directory)).toHaveLength(2);
  expect(await (await fetch(site.origin)).text()).toBe('page');
});

test("answers errors, and tells the app only of the site's own", async () => {
  const error = new Error('database down');
  const { onError } = await startSite({ contentFinalize: () => Promise.reject(error) });
  verstka.reply = articleZip();

  expect(await post('/', { ...verstka.callback(), headers: {} })).toMatchObject({
    status: 400,
    body: { code: 'invalid_signature' },
  });
  expect(await post('/', verstka.callback({ metadata: { a: 'x'.repeat(2e6) } }))).toMatchObject({
    status: 400,
    body: { message: expect.stringContaining('larger than 1 MiB') },
  });
  expect(onError).not.toHaveBeenCalled();
  expect((await post('/')).status).toBe(500);
  expect(onError.mock.calls.map(([reported]) => reported)).toEqual([error]);
});
