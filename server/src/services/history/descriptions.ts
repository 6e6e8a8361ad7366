import path from 'node:path';
import { log } from '../../platform/log';
import type { Plugin } from '../../platform/plugin';
import { Recent } from '../../platform/recent';
import { Thread } from '../../platform/thread';
import type { ArticleDescription } from '../../sdk';
import { describeArticles } from '../../sdk/describe/describe';
import { toBytes, toText, type TextBytes } from '../../sdk/describe/long-text';
import type { SentDescription } from './describer-thread';

/** Enough for a draft, its published version and its other locales, while a few people work. */
const MOST_CHARACTERS = 8 * 1024 * 1024;
/** Less HTML is read in a few milliseconds, which is not worth a thread's memory. */
const FEWEST_FOR_THREAD = 100_000;

/** A promise stands in while the work goes on. */
const recent = new Recent<ArticleDescription | Promise<ArticleDescription>>(
  MOST_CHARACTERS,
  (known) => ('text' in known ? known.text.length + known.simpleHtml.length : 0),
);
const thread = new Thread<TextBytes[], SentDescription>(path.join(__dirname, 'describer.js'));

async function describeInThread(bodies: string[]): Promise<ArticleDescription> {
  const input = bodies.map((body) => toBytes([body]));
  const transferred = input.map(({ bytes }) => bytes);
  const sent = await thread.run(input, transferred);
  return { ...sent, text: toText(sent.text), simpleHtml: toText(sent.simpleHtml) };
}

function describe(plugin: Plugin, bodies: string[]): Promise<ArticleDescription> {
  const characters = bodies.reduce((sum, { length }) => sum + length, 0);
  if (characters < FEWEST_FOR_THREAD) return describeArticles(bodies);
  return describeInThread(bodies).catch((error: unknown) => {
    log(plugin, 'warn', 'A long article is read in the main thread, since its own failed', error);
    return describeArticles(bodies);
  });
}

/** Kept for a while: a save asks ahead of its transaction, and Save and Publish soon ask again. */
export async function descriptionOf(
  plugin: Plugin,
  articles: { body: string }[],
): Promise<ArticleDescription> {
  const bodies = articles.map(({ body }) => body);
  const key = bodies.map(({ length }) => length).join();
  const known = recent.find(key, bodies);
  if (known) return known;
  const description = await recent.keep(key, bodies, describe(plugin, bodies));
  return recent.keep(key, bodies, description);
}
