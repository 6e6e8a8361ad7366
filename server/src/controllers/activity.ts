import { z } from 'zod';
import { OUTCOMES } from '../../../contracts/activity';
import { listActivity } from '../services/activity/entries';
import { retryCallback } from '../services/saves/receive';
import { controller, untilAnswered, validate } from './request';

const count = (most: number) => z.coerce.number().int().min(1).max(most).optional();
const query = z.object({
  page: count(1_000_000),
  pageSize: count(100),
  outcome: z.enum(OUTCOMES).optional(),
});
const params = z.object({ id: z.uuid() });

export default controller({
  list: (ctx, plugin) => listActivity(plugin, validate(query, ctx.query)),
  retry: (ctx, plugin) =>
    untilAnswered(ctx, retryCallback(plugin, validate(params, ctx.params).id)),
});
