import type { Middleware } from 'koa';
import { isRow, type Row } from '../host';
import type { Plugin } from '../platform/plugin';
import { hasVerstkaField } from '../services/settings/rich-text-fields';
import { routeInfo } from './request';

/**
 * Tells the panel which types get the list's column. Its hook cannot wait for a request, and sees no
 * more of a type than its options.
 */
export const markVerstkaTypes =
  (plugin: Plugin): Middleware =>
  async (ctx, next) => {
    await next();
    const isInit = routeInfo(ctx).pluginName === 'content-manager' && ctx.path.endsWith('/init');
    const data = isInit && isRow(ctx.body) && ctx.body.data;
    if (!isRow(data) || !Array.isArray(data.contentTypes)) return;
    await plugin.settings.read();
    data.contentTypes = data.contentTypes.map((type: Row) =>
      hasVerstkaField(plugin, String(type.uid))
        ? {
            ...type,
            pluginOptions: { ...(type.pluginOptions as Row), verstka: { hasFields: true } },
          }
        : type,
    );
  };
