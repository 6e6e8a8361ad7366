import type { Context } from 'koa';

interface RouteInfo {
  type?: string;
  pluginName?: string;
}

export const routeInfo = (ctx: Context): RouteInfo => ctx.state.route?.info ?? {};

/** The content type of a content manager request that reads or writes entries. */
export function formModel(ctx: Context): string | undefined {
  return routeInfo(ctx).pluginName === 'content-manager' ? ctx.params?.model : undefined;
}

/** Strapi's body parser has put it there. */
export const bodyOf = (ctx: Context): unknown => (ctx.request as { body?: unknown }).body;
