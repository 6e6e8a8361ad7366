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
