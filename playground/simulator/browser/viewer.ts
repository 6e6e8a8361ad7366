/** Counts each article's starts in `data-vrstk-started`. A damaged payload throws. */
function initArticle(article: HTMLElement): void {
  JSON.parse(article.querySelector('[data-vrstk-article-payload]')?.textContent ?? '');
  article.dataset.vrstkStarted = String(Number(article.dataset.vrstkStarted ?? 0) + 1);
}

function initArticles(root: ParentNode = document): void {
  root.querySelectorAll<HTMLElement>('[data-vrstk-article]').forEach(initArticle);
}

export const Verstka = { initArticle, initArticles };
