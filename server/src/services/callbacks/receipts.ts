import type { ArchiveInfo, VerifiedCallback } from '../../sdk';
import { digestOf, table } from '../database';
import type { Plugin } from '../plugin';

/** What a download URL last delivered. It outlives pruned revisions, so an old replay stays harmless. */
interface Receipt {
  address: string;
  archiveDigest: string;
  sequence: number;
}

const receipts = ({ strapi }: Plugin) => table<Receipt>(strapi, 'plugin::verstka.receipt');

/** Hashed, since the URL holds a token. */
const addressOf = ({ materialId, contentUrl }: VerifiedCallback): string =>
  digestOf(`${materialId}:${contentUrl}`);

const lastReceipt = (plugin: Plugin, callback: VerifiedCallback) =>
  receipts(plugin).findOne({ where: { address: addressOf(callback) } });

export async function isRepeat(plugin: Plugin, callback: VerifiedCallback, archive: ArchiveInfo) {
  return (await lastReceipt(plugin, callback))?.archiveDigest === archive.sha256;
}

/** Notes a delivery, under its target's lock. False if it repeats the last one. */
export async function takeReceipt(
  plugin: Plugin,
  callback: VerifiedCallback,
  archive: ArchiveInfo,
  sequence: number,
): Promise<boolean> {
  const last = await lastReceipt(plugin, callback);
  if (last?.archiveDigest === archive.sha256) return false;
  const data = { address: addressOf(callback), archiveDigest: archive.sha256, sequence };
  if (!last) await receipts(plugin).createMany({ data: [data] });
  else if (last.sequence < sequence) {
    await receipts(plugin).updateMany({ where: { id: last.id }, data });
  }
  return true;
}
