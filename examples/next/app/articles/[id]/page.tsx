import type { Metadata } from 'next';
import { notFound } from 'next/navigation';
import { VerstkaArticle } from 'strapi-plugin-verstka/react';
import { getArticle, getSite, mediaUrl } from '../../../lib/strapi';

interface Props {
  params: Promise<{ id: string }>;
}

/** No page is made at build time. Each is made on its first visit, and then cached. */
export const generateStaticParams = async () => [];

export async function generateMetadata({ params }: Props): Promise<Metadata> {
  const { title, excerpt, cover } = (await getArticle((await params).id)) ?? notFound();
  return {
    title,
    description: excerpt,
    openGraph: { type: 'article', images: cover ? [mediaUrl(cover.url)] : [] },
  };
}

export default async function ArticlePage({ params }: Props) {
  const article = (await getArticle((await params).id)) ?? notFound();
  return (
    <>
      <h1>{article.title}</h1>
      <VerstkaArticle html={article.body} {...await getSite()} />
    </>
  );
}
