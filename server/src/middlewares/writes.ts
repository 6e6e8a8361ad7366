import type { Context } from 'koa';
import type { WriteInterceptor } from '../host';
import { adminOf } from '../services/admins';
import { guardFormWrite } from '../services/content/form-guard';
import { storeProgramWrite } from '../services/content/program-writes';
import type { Plugin } from '../services/plugin';
import { formModel, routeInfo } from './route-info';

/** Requests whose form data has been seen. Later writes in them come from the app's own code. */
const guarded = new WeakSet<Context>();

export const interceptWrites =
  (plugin: Plugin): WriteInterceptor =>
  async (write, proceed) => {
    const ctx = plugin.strapi.requestContext.get() as Context | undefined;
    if (ctx && formModel(ctx) === write.contentType && !guarded.has(ctx)) {
      guarded.add(ctx);
      return guardFormWrite(plugin, adminOf(ctx.state), write, proceed);
    }
    // The plugin's own writes are in the stored form already.
    if (!ctx || routeInfo(ctx).pluginName !== 'verstka') await storeProgramWrite(plugin, write);
    return proceed();
  };
