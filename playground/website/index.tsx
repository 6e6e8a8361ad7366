import type { ServerResponse } from 'node:http';
import path from 'node:path';
import { build } from 'esbuild';
import { renderToString } from 'react-dom/server';
import { fetchSite } from '../../client';
import { escapeHtml, pageHead, scriptJson } from '../html';
import { listen, type Address, type Listening } from '../loopback';
import { articleAt, Page, type Article, type PageProps } from './page';

const STYLE = `
body { margin: 0; color: #1c1c28; font-family: system-ui, sans-serif }
nav { display: flex; flex-wrap: wrap; gap: 8px 24px; padding: 16px 24px; border-bottom: 1px solid #ddd }
nav a { color: #4945ff }
nav a[aria-current=page] { color: inherit; text-decoration: none }
h1 { max-width: 720px; margin: 48px auto 0; font: 44px/1.2 Lora, Georgia, serif }
@media (max-width: 760px) { main { padding: 0 20px } }`;

type Fields = Omit<Article, 'id'>;
/** Strapi 4 has `attributes` and no `documentId`. */
type Entry = Fields & { id: number; documentId?: string; attributes?: Fields };

async function fetchArticles(apiUrl: string): Promise<Article[]> {
  const response = await fetch(`${apiUrl}/articles?sort=publishedAt:desc`);
  if (!response.ok) throw new Error(`${response.url} answered ${response.status}`);
  return ((await response.json()).data as Entry[]).map((entry) => {
    const { title, body } = entry.attributes ?? entry;
    return { id: entry.documentId ?? String(entry.id), title, body };
  });
}

function renderDocument(props: PageProps): string {
  return `${pageHead('Demo website', STYLE)}
<link rel="stylesheet" href="${escapeHtml(props.site.fontsCssUrl)}">
<div id="root">${renderToString(<Page {...props} />)}</div>
<script type="application/json" id="props">${scriptJson(props)}</script>
<script type="module" src="/website.js"></script>
</html>`;
}

function send(response: ServerResponse, status: number, type: string, body: string): void {
  response.writeHead(status, { 'Content-Type': `${type}; charset=utf-8` }).end(body);
}

/** A server-rendered React site that reads the published articles from Strapi's REST API. */
export async function startWebsite(apiUrl: string, address?: Address): Promise<Listening> {
  const { outputFiles } = await build({
    entryPoints: [path.join(__dirname, 'browser.tsx')],
    bundle: true,
    format: 'esm',
    jsx: 'automatic',
    // React's development build is the one that reports hydration mismatches.
    define: { 'process.env.NODE_ENV': '"development"' },
    write: false,
  });

  return listen(async (request, response) => {
    const [pathname] = (request.url ?? '/').split('?');
    if (pathname === '/website.js')
      return send(response, 200, 'text/javascript', outputFiles[0].text);
    try {
      const [site, articles] = await Promise.all([fetchSite(apiUrl), fetchArticles(apiUrl)]);
      const status = pathname === '/' || articleAt(pathname, articles) ? 200 : 404;
      send(response, status, 'text/html', renderDocument({ site, articles, path: pathname }));
    } catch (error) {
      send(response, 502, 'text/plain', `Could not read from Strapi: ${(error as Error).message}`);
    }
  }, address);
}
