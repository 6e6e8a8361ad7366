import type { Context } from 'koa';
import { bodyOf } from '../middlewares/request';
import type { Plugin } from '../platform/plugin';
import { receiveCallback } from '../services/saves/receive';
import { controller, untilAnswered } from './request';

const receive = (kind?: 'fonts') => async (ctx: Context, plugin: Plugin) => {
  const request = { body: bodyOf(ctx), headers: ctx.headers };
  const { status, body } = await untilAnswered(ctx, receiveCallback(plugin, request, kind));
  ctx.status = status;
  return body;
};

export default controller({ any: receive(), fonts: receive('fonts') });
