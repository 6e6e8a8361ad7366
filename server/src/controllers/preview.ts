import type { Context } from 'koa';
import type { Plugin } from '../platform/plugin';
import { renderDeletedPreview } from '../services/deleted/preview';
import { renderPreview } from '../services/editing/preview';
import { controller } from './request';

const page =
  (render: (plugin: Plugin, ticket: unknown) => Promise<string>) =>
  async (ctx: Context, plugin: Plugin) => {
    const { ticket } = ctx.query;
    // Strapi's request log reads the URL afterwards.
    ctx.querystring = '';
    const html = await render(plugin, ticket);

    // The sandbox gives the page an origin of its own, so its scripts cannot reach the admin's.
    // It replaces the admin's policy, which would block the viewer and pictures from a CDN.
    ctx.set('Content-Security-Policy', 'sandbox allow-scripts');
    // The panel may be served from another origin. The ticket is what guards the page.
    ctx.remove('X-Frame-Options');
    ctx.set({ 'Cache-Control': 'no-store', 'Referrer-Policy': 'no-referrer' });
    ctx.type = 'html';
    return html;
  };

export default controller({ show: page(renderPreview), showDeleted: page(renderDeletedPreview) });
