import pLimit from 'p-limit';

/** Each save can take a few hundred megabytes of temporary disk. The others wait their turn. */
export const inSaveQueue = pLimit(4);
