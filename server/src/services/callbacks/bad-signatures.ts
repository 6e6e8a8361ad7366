import type { ActivityResponse } from '../../../../contracts/activity';
import { log } from '../log';
import type { Plugin } from '../plugin';
import { readRecord, updateRecord } from '../records';

type Tally = ActivityResponse['badSignatures'];

let uncounted = 0;
let isWriting = false;

/** Anyone can send these, so they share one row, and a flood holds one connection at most. */
export async function countBadSignature(plugin: Plugin): Promise<void> {
  uncounted += 1;
  if (isWriting) return;
  isWriting = true;
  try {
    while (uncounted > 0) {
      const added = uncounted;
      uncounted = 0;
      await updateRecord<Tally>(plugin.strapi, 'bad-signatures', (tally) => ({
        count: (tally?.count ?? 0) + added,
        lastAt: new Date().toISOString(),
      }));
    }
  } catch (error) {
    log(plugin, 'warn', 'A call with a wrong signature could not be counted', error);
  } finally {
    isWriting = false;
  }
}

export async function badSignatures({ strapi }: Plugin): Promise<Tally> {
  return (await readRecord<Tally>(strapi, 'bad-signatures')) ?? { count: 0, lastAt: null };
}

export const resetBadSignatures = ({ strapi }: Plugin): Promise<void> =>
  updateRecord(strapi, 'bad-signatures', () => null);
