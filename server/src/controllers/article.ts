import type { Context } from 'koa';
import { z } from 'zod';
import type { FieldTarget } from '../../../contracts/references';
import { bodyOf } from '../middlewares/request';
import { adminOf, type Admin } from '../platform/admins';
import type { Plugin } from '../platform/plugin';
import { releaseField, removeArticle, restoreRevision } from '../services/editing/actions';
import { listHistory } from '../services/editing/history';
import { issuePreview } from '../services/editing/preview';
import { openEditor } from '../services/editing/sessions';
import { articleStatus } from '../services/editing/status';
import { controller, validate } from './request';

const name = z
  .string()
  .trim()
  .max(255)
  .regex(/^\P{Cc}*$/u, 'Control characters are not allowed');

const target = z.object({
  contentType: name.min(1),
  documentId: z.union([name.min(1), z.int().transform(String)]),
  locale: name.nullish(),
  field: name.min(1),
  blockId: z.coerce.number().int().optional(),
  zoneComponent: name.optional(),
});

type Service<Request> = (plugin: Plugin, admin: Admin, request: Request) => Promise<unknown>;

function action<Request>(schema: z.ZodType<Request>, service: Service<Request>) {
  return (ctx: Context, plugin: Plugin): Promise<unknown> => {
    const input = ctx.method === 'POST' ? bodyOf(ctx) : ctx.query;
    return service(plugin, adminOf(ctx.state), validate(schema, input));
  };
}

const thenStatus =
  <Request extends FieldTarget>(service: Service<Request>): Service<Request> =>
  async (plugin, admin, request) => {
    await service(plugin, admin, request);
    return articleStatus(plugin, admin, request);
  };

export default controller({
  open: action(target, openEditor),
  status: action(target, articleStatus),
  revisions: action(target, listHistory),
  restore: action(target.extend({ revision: z.uuid() }), thenStatus(restoreRevision)),
  remove: action(target, thenStatus(removeArticle)),
  release: action(target.extend({ restoreText: z.boolean() }), thenStatus(releaseField)),
  preview: action(
    target.extend({
      revision: z.uuid().optional(),
      status: z.enum(['draft', 'published']).optional(),
    }),
    issuePreview,
  ),
});
