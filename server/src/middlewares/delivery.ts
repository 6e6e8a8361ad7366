import type { Middleware } from 'koa';
import { hasMarker } from '../services/content/marker';
import { deliver } from '../services/delivery';
import type { Plugin } from '../services/plugin';
import { routeInfo } from './route-info';

/**
 * Works on the finished response, because that is the one place that REST, GraphQL and an app's
 * own controllers share, and where all of a page's articles can be signed with one query.
 */
export const delivery =
  (plugin: Plugin): Middleware =>
  async (ctx, next) => {
    await next();
    if (routeInfo(ctx).type !== 'content-api') return;
    const { body } = ctx;
    if (typeof body === 'object') {
      const delivered = await deliver(plugin, body);
      if (delivered !== body) ctx.body = delivered;
    } else if (hasMarker(body) && ctx.type.endsWith('json')) {
      // GraphQL's answer is already text.
      ctx.body = JSON.stringify(await deliver(plugin, JSON.parse(body)));
    }
  };
