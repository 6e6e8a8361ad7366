import { listen, renderArticle } from '../../support';

/** An article with `markup` among its paragraphs. */
export const articleWith = (markup, text = 'Words') =>
  renderArticle(text, {}).replace('</p>', () => `</p>${markup}`);

/** A provider of embeds, whose script counts its runs on the quotation before it. */
export function useEmbeds() {
  let server;
  beforeAll(async () => {
    server = await listen((_, response) =>
      response.setHeader('Content-Type', 'text/javascript').end(`{
        const { dataset } = document.currentScript.previousElementSibling;
        dataset.runs = Number(dataset.runs ?? 0) + 1;
        window.embedRuns = (window.embedRuns ?? 0) + 1;
      }`),
    );
  });
  afterAll(() => server?.stop());
  return (text) =>
    articleWith(
      `<blockquote>Quoted</blockquote><script async src="${server.url}/embed.js"></script>`,
      text,
    );
}

/** Waits for the article to start, and checks that this page's embeds have run `times` in all. */
export async function expectStarted(page, text, times) {
  await page
    .locator('article[data-vrstk-started]', { hasText: text })
    .locator('blockquote[data-runs]')
    .waitFor();
  // A second run would come with a second request.
  await page.evaluate(() =>
    fetch(document.querySelector('article script[src]').src, { mode: 'no-cors' }),
  );
  expect(
    await page.evaluate(() => [
      document.querySelector('article').dataset.vrstkStarted,
      window.embedRuns,
    ]),
  ).toEqual(['1', times]);
}
