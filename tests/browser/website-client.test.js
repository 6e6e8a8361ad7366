import { build } from 'esbuild';
import { listen, renderArticle, Simulator } from '../support';
import { useBrowser } from '../support/browser';

const browser = useBrowser();

const INIT = `(root) => root.querySelectorAll('article').forEach((node) => (node.dataset.vrstkStarted = 1))`;
const scripts = {
  '/named.js': `export const initArticles = ${INIT};`,
  '/global.js': `window.Verstka = { initArticles: ${INIT} };`,
  '/empty.js': 'export {};',
};
const ARTICLE = renderArticle('Still readable', {});

let simulator;
let website;
let viewerUrl;

beforeAll(async () => {
  const contents = `
    export * from '../../client';
    export * from '../../client/react';
    export { createElement } from 'react';
    export { flushSync } from 'react-dom';
    export { createRoot } from 'react-dom/client';`;
  const { outputFiles } = await build({
    stdin: { contents, resolveDir: __dirname },
    bundle: true,
    globalName: 'client',
    jsx: 'automatic',
    write: false,
  });
  scripts['/client.js'] = outputFiles[0].text;
  simulator = await Simulator.start();
  ({ viewerUrl } = simulator.settings);
  website = await listen(({ url }, response) => {
    if (url === '/')
      return response
        .setHeader('Content-Type', 'text/html')
        .end('<script src="/client.js"></script>');
    response
      .writeHead(url in scripts ? 200 : 404, { 'Content-Type': 'text/javascript' })
      .end(scripts[url]);
  });
});
afterAll(() => Promise.all([simulator?.stop(), website?.stop()]));

async function pageWith(html) {
  const page = await browser.newPage();
  await page.goto(website.url);
  await page.evaluate((content) => (document.body.innerHTML = content), html);
  return page;
}

const start = (page, options, selector = 'body') =>
  page.evaluate(
    ([root, given]) => window.client.startArticles(document.querySelector(root), given),
    [selector, options],
  );

const startCounts = (page) =>
  page
    .locator('article')
    .evaluateAll((nodes) => nodes.map((node) => Number(node.dataset.vrstkStarted ?? 0)));

test('only the articles under the element start, once however often it is asked', async () => {
  const page = await pageWith(`<div id="one">${ARTICLE}</div><div id="two">${ARTICLE}</div>`);
  const options = { viewerUrl, fontsCssUrl: `${simulator.url}/critical.css` };
  await Promise.all([start(page, options, '#one'), start(page, options, '#one')]);
  expect(await start(page, options, '#one')).toBe(true);
  expect(await startCounts(page)).toEqual([1, 0]);

  await start(page, options, '#two article');
  expect(await startCounts(page)).toEqual([1, 1]);
  expect(await page.locator('link').count()).toBe(1);
});

test.each(['/named.js', '/global.js'])('initArticles is found in %s', async (url) => {
  const page = await pageWith(ARTICLE);
  expect(await start(page, { viewerUrl: url })).toBe(true);
  expect(await startCounts(page)).toEqual([1]);
});

test('HTML without a payload does not load the viewer', async () => {
  const page = await pageWith('<article data-vrstk-article>Plain</article>');
  expect(await start(page, { viewerUrl: '/missing.js' })).toBe(true);
});

test.each(['/missing.js', '/empty.js'])(
  'the HTML stays readable when the viewer is %s',
  async (url) => {
    const page = await pageWith(ARTICLE);
    expect(await start(page, { viewerUrl: url })).toBe(false);
    expect(await page.locator('article').innerText()).toBe('Still readable');
    expect(page.problems.at(-1)).toMatch(new RegExp(`viewer did not start.*${url}`));
  },
);

test('a viewer that failed to load is tried again', async () => {
  const page = await pageWith(ARTICLE);
  expect(await start(page, { viewerUrl: '/late.js' })).toBe(false);
  scripts['/late.js'] = scripts['/named.js'];
  expect(await start(page, { viewerUrl: '/late.js' })).toBe(true);
  expect(await startCounts(page)).toEqual([1]);
});

describe("the first editor's viewer", () => {
  const urls = () => ({
    scriptUrl: `${simulator.url}/api.js`,
    cssUrl: `${simulator.url}/critical.css`,
  });

  test('loads once, and is enabled with the display options on each call', async () => {
    const page = await pageWith('<div>Old article</div>');
    const displays = [
      { display_mode: 'mobile' },
      { auto_mobile_detect: true, mobile_max_width: 600 },
    ];
    for (const display of displays) {
      expect(await start(page, { firstEditor: { ...urls(), ...display } })).toBe(true);
    }
    expect(JSON.parse(await page.locator('html').getAttribute('data-vms-enabled'))).toEqual(
      displays,
    );
    expect(await page.locator('script[src$="api.js"], link[href$="critical.css"]').count()).toBe(2);
  });

  test('reports a script that does not load', async () => {
    const page = await pageWith('<div>Old article</div>');
    expect(await start(page, { firstEditor: { ...urls(), scriptUrl: '/missing.js' } })).toBe(false);
  });
});

test('VerstkaArticle keeps a started article through a re-render, and starts new HTML', async () => {
  const page = await pageWith('<div id="root"></div>');
  const render = (props) =>
    page.evaluate(
      (given) => {
        const { createElement, createRoot, flushSync, VerstkaArticle } = window.client;
        window.reactRoot ??= createRoot(document.getElementById('root'));
        flushSync(() =>
          window.reactRoot.render(createElement(VerstkaArticle, { ...given, onError() {} })),
        );
      },
      { viewerUrl, ...props },
    );

  await render({ html: ARTICLE });
  const article = await page.waitForSelector('article[data-vrstk-started]');
  await render({ html: ARTICLE, className: 'wide' });
  expect(await article.evaluate((node) => [node.isConnected, node.parentNode.className])).toEqual([
    true,
    'wide',
  ]);
  expect(await startCounts(page)).toEqual([1]);

  await render({ html: renderArticle('Another', {}) });
  await page.locator('article[data-vrstk-started="1"]', { hasText: 'Another' }).waitFor();
});
