import { z } from 'zod';
import { OUTCOMES } from '../../../contracts/activity';
import { listActivity } from '../services/activity/entries';
import { retryCallback } from '../services/saves/receive';
import { controller, untilAnswered, validate } from './request';
import { idParameter, pageQuery } from './schemas';

const query = pageQuery.extend({ outcome: z.enum(OUTCOMES).optional() });

export default controller({
  list: (ctx, plugin) => listActivity(plugin, validate(query, ctx.query)),
  retry: (ctx, plugin) =>
    untilAnswered(ctx, retryCallback(plugin, validate(idParameter, ctx.params).id)),
});
