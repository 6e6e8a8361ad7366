import { renderArticle } from '../../support';
import { append, render, start, startCounts, useWebsite } from '../support/website';

const INIT = `(root) => root.querySelectorAll('[data-vrstk-article]').forEach(
  ({ dataset }) => (dataset.vrstkStarted = Number(dataset.vrstkStarted ?? 0) + 1))`;
const website = useWebsite({
  '/named.js': `export const initArticles = ${INIT};`,
  '/global.js': `window.Verstka = { initArticles: ${INIT} };`,
  '/empty.js': 'export {};',
});
const { scripts } = website;
const ARTICLE = renderArticle('Still readable', {});

test('only the articles under the element start, once however often it is asked', async () => {
  const page = await website.show(`<div id="one">${ARTICLE}</div><div id="two">${ARTICLE}</div>`);
  const options = { fontsCssUrl: `${website.simulator.url}/critical.css` };
  await Promise.all([start(page, options, '#one'), start(page, options, '#one')]);
  expect(await start(page, options, '#one')).toBe(true);
  expect(await startCounts(page)).toEqual([1, 0]);

  await start(page, options, '#two article');
  expect(await startCounts(page)).toEqual([1, 1]);
  expect(await page.locator('link[rel=stylesheet]').count()).toBe(1);
});

test.each(['/named.js', '/global.js'])('initArticles is found in %s', async (url) => {
  const page = await website.show(ARTICLE);
  expect(await start(page, { viewerUrl: url })).toBe(true);
  expect(await startCounts(page)).toEqual([1]);
});

test('HTML without a payload does not load the viewer', async () => {
  const page = await website.show('<article data-vrstk-article>Plain</article>');
  expect(await start(page, { viewerUrl: '/missing.js' })).toBe(true);
});

test.each(['/missing.js', '/empty.js'])(
  'the HTML stays readable when the viewer is %s',
  async (url) => {
    const page = await website.show(ARTICLE);
    expect(await start(page, { viewerUrl: url })).toBe(false);
    expect(await page.locator('article').innerText()).toBe('Still readable');
    expect(page.problems.at(-1)).toMatch(new RegExp(`viewer did not start.*${url}`));
  },
);

test('a viewer that failed to load is tried again', async () => {
  const page = await website.show(ARTICLE);
  expect(await start(page, { viewerUrl: '/late.js' })).toBe(false);
  scripts['/late.js'] = scripts['/named.js'];
  expect(await start(page, { viewerUrl: '/late.js' })).toBe(true);
  expect(await startCounts(page)).toEqual([1]);
});

test.each([
  ['has initArticle', undefined],
  ['has only initArticles', '/named.js'],
])(
  'articles that come one after another start once each, when the viewer %s',
  async (_, viewerUrl) => {
    const page = await website.load();
    for (let count = 0; count < 3; count += 1) {
      await append(page, ARTICLE);
      await start(page, { viewerUrl });
    }
    await append(page, ARTICLE + ARTICLE);
    await start(page, { viewerUrl }, 'article:last-of-type');
    expect(await startCounts(page)).toEqual([1, 1, 1, 0, 1]);
    expect(await page.locator('[data-vrstk-article]').count()).toBe(5);
  },
);

test('a damaged article does not hold up the next', async () => {
  const page = await website.show(ARTICLE.replace('{"files"', '{files') + ARTICLE);
  expect(await start(page)).toBe(false);
  expect(await startCounts(page)).toEqual([0, 1]);
});

test('VerstkaArticle keeps a started article through a re-render, and starts new HTML', async () => {
  const page = await website.show('<div id="root"></div>');
  await render(page, { html: ARTICLE });
  const article = await page.waitForSelector('article[data-vrstk-started]');
  await render(page, { html: ARTICLE, className: 'wide' });
  expect(await article.evaluate((node) => [node.isConnected, node.parentNode.className])).toEqual([
    true,
    'wide',
  ]);
  await start(page);
  expect(await startCounts(page)).toEqual([1]);

  await render(page, { html: renderArticle('Another', {}) });
  await page.locator('article[data-vrstk-started="1"]', { hasText: 'Another' }).waitFor();
});
