/** Built on its own, as `dist/describer.js`. */
import { serve } from '../../platform/thread';
import { describeArticles } from '../../sdk/describe/describe';
import { toBytes, toText, type TextBytes } from '../../sdk/describe/long-text';
import type { ArticleDescription } from '../../sdk/describe/types';

export type SentDescription = Omit<ArticleDescription, 'text' | 'simpleHtml'> &
  Record<'text' | 'simpleHtml', TextBytes>;

serve<TextBytes[], SentDescription>(async (bodies) => {
  const description = await describeArticles(bodies.map(toText));
  const text = toBytes([description.text]);
  const simpleHtml = toBytes([description.simpleHtml]);
  const output = { ...description, text, simpleHtml };
  return { output, transferred: [text.bytes, simpleHtml.bytes] };
});
