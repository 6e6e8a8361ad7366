import { AsyncResource } from 'node:async_hooks';
import pLimit from 'p-limit';

/** Each save can take a few hundred megabytes of temporary disk. The others wait their turn. */
const inTurn = pLimit(4);

/** Bound, or a save that waited would see the request context of the one that let it in. */
export const inSaveQueue = <Result>(save: () => Promise<Result>): Promise<Result> =>
  inTurn(AsyncResource.bind(save));
