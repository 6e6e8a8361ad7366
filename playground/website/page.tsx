import { useEffect, useState, type MouseEvent } from 'react';
import type { VerstkaSite } from '../../client';
import { VerstkaArticle } from '../../client/react';

export interface Article {
  id: string;
  title: string | null;
  body: string | null;
}

export interface PageProps {
  site: VerstkaSite;
  articles: Article[];
  path: string;
}

export const pathOf = ({ id }: Article) => `/articles/${id}`;

export function articleAt(path: string, articles: Article[]): Article | undefined {
  return path === '/' ? articles[0] : articles.find((article) => pathOf(article) === path);
}

export function Page({ site, articles, path: firstPath }: PageProps) {
  const [path, setPath] = useState(firstPath);
  const current = articleAt(path, articles);

  useEffect(() => {
    const follow = () => setPath(location.pathname);
    addEventListener('popstate', follow);
    return () => removeEventListener('popstate', follow);
  }, []);

  function navigate(event: MouseEvent<HTMLAnchorElement>) {
    if (event.ctrlKey || event.metaKey || event.shiftKey) return;
    event.preventDefault();
    history.pushState(null, '', event.currentTarget.href);
    setPath(location.pathname);
  }

  return (
    <>
      <nav>
        <strong>Demo website</strong>
        {articles.map((article) => (
          <a
            key={article.id}
            href={pathOf(article)}
            aria-current={article === current && 'page'}
            onClick={navigate}
          >
            {article.title || 'Untitled'}
          </a>
        ))}
      </nav>
      <main>
        <h1>{current ? current.title : 'Nothing is published here'}</h1>
        <VerstkaArticle html={current?.body} {...site} />
      </main>
    </>
  );
}
