/** Counts each article's starts in `data-vrstk-started`. A damaged payload throws. */
function initArticles(root: ParentNode = document): void {
  for (const article of root.querySelectorAll<HTMLElement>('[data-vrstk-article]')) {
    JSON.parse(article.querySelector('[data-vrstk-article-payload]')?.textContent ?? '');
    article.dataset.vrstkStarted = String(Number(article.dataset.vrstkStarted ?? 0) + 1);
  }
}

export const Verstka = { initArticles };
