import type { Context } from 'koa';
import { receiveCallback } from '../services/callbacks/receive';
import type { Plugin } from '../services/plugin';
import { bodyOf, controller } from './request';

const receive = (kind?: 'fonts') => async (ctx: Context, plugin: Plugin) => {
  const request = { body: bodyOf(ctx), headers: ctx.headers };
  const { status, body } = await receiveCallback(plugin, request, kind);
  ctx.status = status;
  return body;
};

export default controller({ any: receive(), fonts: receive('fonts') });
