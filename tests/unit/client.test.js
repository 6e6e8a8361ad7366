import path from 'node:path';
import { gzipSync } from 'node:zlib';
import { build } from 'esbuild';
import { createElement } from 'react';
import { renderToString } from 'react-dom/server';
import { fetchSite, startArticles } from '../../client';
import { VerstkaArticle } from '../../client/react';
import { listen } from '../../playground/loopback';

test('the client has no dependencies and is under 2 kB gzipped', async () => {
  const { outputFiles, metafile } = await build({
    absWorkingDir: path.resolve(__dirname, '../..'),
    entryPoints: ['client/index.ts'],
    bundle: true,
    format: 'esm',
    target: 'es2020',
    write: false,
    metafile: true,
  });
  expect(Object.keys(metafile.inputs).filter((file) => !file.startsWith('client/'))).toEqual([]);
  expect(gzipSync(outputFiles[0].text).length).toBeLessThan(2000);
});

describe('on a server', () => {
  const render = (props) => renderToString(createElement(VerstkaArticle, props));

  test('startArticles does nothing', async () => {
    const onError = jest.fn();
    expect(await startArticles(null, { fontsCssUrl: '/fonts.css', onError })).toBe(false);
    expect(onError).not.toHaveBeenCalled();
  });

  test('VerstkaArticle renders the HTML unchanged, and keeps its options out of the markup', () => {
    const html = `<article data-vrstk-article><p class=a>Привет &amp; 👋</p><script>1 < 2</script></article>`;
    const props = { html, className: 'story', viewerUrl: '/viewer.js', firstEditor: true };
    expect(render(props)).toBe(`<div class="story">${html}</div>`);
  });

  test.each([null, undefined, ''])('VerstkaArticle renders nothing for %p', (html) => {
    expect(render({ html })).toBe('');
  });
});

describe('fetchSite', () => {
  const data = { viewerUrl: '/viewer.js', fontsCssUrl: '/fonts.css' };
  let strapi;
  beforeAll(async () => {
    strapi = await listen((request, response) => {
      response
        .writeHead(request.url === '/api/verstka/site' ? 200 : 404)
        .end(JSON.stringify({ data }));
    });
  });
  afterAll(() => strapi.stop());

  test.each(['/api', '/api/', '/api/ '])('reads the site from %p', async (prefix) => {
    expect(await fetchSite(strapi.url + prefix)).toEqual(data);
  });

  test('names the address that failed', async () => {
    await expect(fetchSite(strapi.url)).rejects.toThrow(`${strapi.url}/verstka/site answered 404`);
  });
});
