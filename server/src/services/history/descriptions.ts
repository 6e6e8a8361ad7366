import { digestOf } from '../../platform/database';
import type { ArticleDescription } from '../../sdk';
import { describeArticles } from '../../sdk/describe/describe';

/** Enough for a draft, its published version and its other locales, while a few people work. */
const MOST_KEPT = 16;
const MOST_CHARACTERS = 16 * 1024 * 1024;

const recent = new Map<string, ArticleDescription>();

function makeRoom(): void {
  let characters = 0;
  [...recent].reverse().forEach(([key, { text, simpleHtml }], index) => {
    characters += text.length + simpleHtml.length;
    if (index > 0 && (index >= MOST_KEPT || characters > MOST_CHARACTERS)) recent.delete(key);
  });
}

/** Kept for a while: a save asks before its transaction, and Save and Publish soon ask again. */
export async function descriptionOf(articles: { body: string }[]): Promise<ArticleDescription> {
  const key = articles.map(({ body }) => digestOf(body)).join();
  const description = recent.get(key) ?? (await describeArticles(articles.map(({ body }) => body)));
  recent.delete(key);
  recent.set(key, description);
  makeRoom();
  return description;
}
