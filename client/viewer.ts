import { loadOnce } from './head';

interface Viewer {
  initArticles(root: ParentNode): unknown;
}

const VIEWER_URL = 'https://go.r2.verstka.org/viewer-latest.js';

const started = new WeakSet<Element>();

const loadViewer = loadOnce(async (url, failures): Promise<Viewer> => {
  // Browsers remember a failed import; a new fragment makes them fetch again.
  const address = new URL(failures ? `${url}#${failures}` : url, document.baseURI).href;
  const exported = await import(/* webpackIgnore: true */ /* @vite-ignore */ address);
  // Where `initArticles` is depends on the viewer's build.
  const places = [exported.Verstka, exported, (window as { Verstka?: Viewer }).Verstka];
  const viewer = places.find((place) => place?.initArticles);
  if (!viewer) throw new Error(`${url} has no initArticles`);
  return viewer;
});

function newArticles(root: ParentNode): Element[] {
  return Array.from(root.querySelectorAll('[data-vrstk-article]')).filter(
    (article) => !started.has(article) && article.querySelector('[data-vrstk-article-payload]'),
  );
}

export async function startViewer(root: ParentNode, url = VIEWER_URL): Promise<void> {
  // The viewer looks below its root, so an article is started from its parent.
  const isArticle = (root as Partial<Element>).matches?.('[data-vrstk-article]');
  const scope = (isArticle && root.parentNode) || root;
  if (newArticles(scope).length === 0) return;
  const viewer = await loadViewer(url);
  // The page may have changed, or another call come first, while the viewer was loading.
  const articles = newArticles(scope);
  for (const article of articles) started.add(article);
  if (articles.length > 0) await viewer.initArticles(scope);
}
