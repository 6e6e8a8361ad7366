import { build } from 'esbuild';
import { listen, Simulator } from '../../support';
import { useBrowser } from '../../support/browser';

async function bundle(globalName, contents) {
  const options = { bundle: true, globalName, jsx: 'automatic', write: false };
  const { outputFiles } = await build({ stdin: { contents, resolveDir: __dirname }, ...options });
  return outputFiles[0].text;
}

/**
 * Pages with the globals `client` and `react`, which are separate bundles as in the package. In them the
 * simulator has taken the place of Verstka's hosts. `scripts` are served by path; a function may wait.
 */
export function useWebsite(scripts = {}) {
  const browser = useBrowser();
  const pages = [];
  const website = { scripts };
  let server;

  beforeAll(async () => {
    website.simulator = await Simulator.start();
    const bundles = await Promise.all([
      bundle('client', `export * from '../../../client';`),
      bundle(
        'react',
        `export * from '../../../client/react';
        export { createElement, StrictMode } from 'react';
        export { flushSync } from 'react-dom';
        export { createRoot, hydrateRoot } from 'react-dom/client';`,
      ),
    ]);
    scripts['/client.js'] = bundles
      .join('\n')
      .replace(/https:\/\/go\.(r2\.)?verstka\.org/g, website.simulator.url);
    server = await listen(async ({ url }, response) => {
      const page = pages[/^\/pages\/(\d+)$/.exec(url)?.[1]];
      if (page) return response.writeHead(200, page.headers).end(page.html);
      const script = typeof scripts[url] === 'function' ? await scripts[url]() : scripts[url];
      response
        .writeHead(script === undefined ? 404 : 200, { 'Content-Type': 'text/javascript' })
        .end(script);
    });
  });
  afterAll(() => Promise.all([website.simulator?.stop(), server?.stop()]));

  /** A direct load: the browser parses `body`. */
  website.load = async (body = '', { headers, ...options } = {}) => {
    const head = '<link rel="icon" href="data:,"><script nonce="page" src="/client.js"></script>';
    pages.push({
      html: `<!doctype html>${head}<body>${body}`,
      headers: { 'Content-Type': 'text/html; charset=utf-8', ...headers },
    });
    const page = await browser.newPage(options);
    await page.goto(`${server.url}/pages/${pages.length - 1}`);
    return page;
  };

  /** As after client-side navigation. */
  website.show = async (html, options) => {
    const page = await website.load('', options);
    await page.evaluate((content) => (document.body.innerHTML = content), html);
    return page;
  };
  return website;
}

export const start = (page, options, selector = 'body') =>
  page.evaluate(
    ([root, given]) => window.client.startArticles(document.querySelector(root), given),
    [selector, options],
  );

export const append = (page, html) =>
  page.evaluate((content) => document.body.insertAdjacentHTML('beforeend', content), html);

/** Renders `<VerstkaArticle>` in #root, and hydrates what that holds already. Null takes it away. */
export const render = (page, props) =>
  page.evaluate((given) => {
    const { createElement, createRoot, flushSync, hydrateRoot, StrictMode, VerstkaArticle } =
      window.react;
    const root = document.getElementById('root');
    const tree = createElement(
      StrictMode,
      null,
      given && createElement(VerstkaArticle, { ...given, onError: (error) => console.warn(error) }),
    );
    if (!window.reactRoot && root.firstChild)
      return void (window.reactRoot = hydrateRoot(root, tree));
    window.reactRoot ??= createRoot(root);
    flushSync(() => window.reactRoot.render(tree));
  }, props);

export const startCounts = (page) =>
  page
    .locator('article')
    .evaluateAll((nodes) => nodes.map((node) => Number(node.dataset.vrstkStarted ?? 0)));
