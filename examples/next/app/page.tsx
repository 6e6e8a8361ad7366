import Link from 'next/link';
import { getTeasers, mediaUrl } from '../lib/strapi';

export default async function FrontPage() {
  const teasers = await getTeasers();
  if (teasers.length === 0) return <h1>Nothing is published yet</h1>;
  return (
    <ul className="teasers">
      {teasers.map(({ documentId, title, excerpt, readingMinutes, cover }) => (
        <li key={documentId}>
          {cover && <img src={mediaUrl(cover.formats?.small?.url ?? cover.url)} alt="" />}
          <h2>
            <Link href={`/articles/${documentId}`}>{title || 'Untitled'}</Link>
          </h2>
          {excerpt && <p>{excerpt}</p>}
          {!!readingMinutes && <small>{readingMinutes} min read</small>}
        </li>
      ))}
    </ul>
  );
}
