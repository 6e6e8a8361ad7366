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
import { fieldTarget } from './schemas';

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
  open: action(fieldTarget, openEditor),
  status: action(fieldTarget, articleStatus),
  revisions: action(fieldTarget, listHistory),
  restore: action(fieldTarget.extend({ revision: z.uuid() }), thenStatus(restoreRevision)),
  remove: action(fieldTarget, thenStatus(removeArticle)),
  release: action(fieldTarget.extend({ restoreText: z.boolean() }), thenStatus(releaseField)),
  preview: action(
    fieldTarget.extend({
      revision: z.uuid().optional(),
      status: z.enum(['draft', 'published']).optional(),
    }),
    issuePreview,
  ),
});
