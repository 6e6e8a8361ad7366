import type { Middleware } from 'koa';
import { isRow } from '../host';
import type { Plugin } from '../platform/plugin';
import { deliver } from '../services/delivery/deliver';
import { hasAnyMarker } from '../services/fields/marker';
import { routeInfo } from './request';

/** GraphQL's answer is already text, and a list for a batch. */
async function deliverJson(plugin: Plugin, json: string): Promise<string> {
  const parsed: unknown = JSON.parse(json);
  const answers = [parsed].flat();
  // Errors quote the request, and a quoted article must not come back signed.
  const withErrorsOf = (answer: unknown, source: unknown): unknown =>
    isRow(answer) ? { ...answer, errors: isRow(source) ? source.errors : undefined } : answer;
  const bare = answers.map((answer) => withErrorsOf(answer, null));
  const delivered = (await deliver(plugin, bare)).map((one, i) => withErrorsOf(one, answers[i]));
  return JSON.stringify(Array.isArray(parsed) ? delivered : delivered[0]);
}

/**
 * Works on the finished response, because that is the one place that REST, GraphQL and an app's
 * own controllers share, and where all of a page's articles can be signed with one query.
 */
export const delivery =
  (plugin: Plugin): Middleware =>
  async (ctx, next) => {
    await next();
    const { type, pluginName } = routeInfo(ctx);
    if (type !== 'content-api' || pluginName === 'verstka' || ctx.status >= 400) return;
    const { body } = ctx;
    if (typeof body === 'object') {
      const delivered = await deliver(plugin, body);
      if (delivered !== body) ctx.body = delivered;
    } else if (hasAnyMarker(body) && ctx.type.endsWith('json')) {
      ctx.body = await deliverJson(plugin, body);
    }
  };
