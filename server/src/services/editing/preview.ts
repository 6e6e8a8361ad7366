import type { PreviewRequest, PreviewResponse } from '../../../../contracts/article';
import { findActiveAdmin, type Admin } from '../../platform/admins';
import { locateTarget } from '../fields/locate';
import { PluginError } from '../../platform/errors';
import { fontsCssUrl } from '../fonts/site';
import { linksFor } from '../media/links';
import type { Plugin } from '../../platform/plugin';
import { seal, unseal } from '../../platform/encryption';
import { revisionIn } from './history';
import { previewPage } from './preview-page';
import { filesOfRevisions } from '../history/revisions';

const LIFETIME_MS = 60 * 1000;

interface Ticket {
  admin: number;
  request: PreviewRequest;
  expires: number;
}

async function contentFor(plugin: Plugin, admin: Admin, request: PreviewRequest) {
  const status = request.revision ? 'draft' : request.status;
  const field = await locateTarget(plugin, admin, 'read', request, status);
  if (!request.revision) return field.stored;
  const { html, kind, uuid } = await revisionIn(plugin, field, request.revision);
  return { body: html, revision: kind === 'text' ? null : uuid };
}

/** A frame cannot send the admin's token, so its address carries a short-lived ticket. */
export async function issuePreview(
  plugin: Plugin,
  admin: Admin,
  request: PreviewRequest,
): Promise<PreviewResponse> {
  await plugin.settings.read();
  await contentFor(plugin, admin, request);
  const ticket: Ticket = { admin: admin.id, request, expires: Date.now() + LIFETIME_MS };
  return { path: `/verstka/preview?ticket=${seal(plugin.strapi, 'preview', ticket)}` };
}

export async function renderPreview(plugin: Plugin, sealed: unknown): Promise<string> {
  const ticket = unseal<Ticket>(plugin.strapi, 'preview', sealed);
  const isFresh = ticket !== null && ticket.expires > Date.now();
  const admin = isFresh ? await findActiveAdmin(plugin.strapi, ticket.admin) : null;
  if (!ticket || !admin) throw new PluginError('forbidden', 'This preview link has expired.');

  const { viewerUrl } = await plugin.settings.read();
  const { body, revision } = await contentFor(plugin, admin, ticket.request);
  const files = [...(await filesOfRevisions(plugin, [revision])).values()].flat();
  const content = revision ? { html: (await linksFor(plugin, files)).html(body) } : { text: body };
  return previewPage({ ...content, viewerUrl, fontsCssUrl: fontsCssUrl(plugin) });
}
