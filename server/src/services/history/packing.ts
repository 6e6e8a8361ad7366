import { assertFitsOneStatement } from '../../platform/database';
import { onTable, tableNameOf } from '../../platform/plain-tables';
import type { Plugin } from '../../platform/plugin';
import { sha256Of } from '../../sdk/files';
import { withRecordLock } from '../../platform/records';
import { ensureBase, readBase, type Base } from './bases';
import { compress } from './compression';
import { makeDelta } from './delta';
import { NO_BYTES, toBytes, toPacked, unpack } from './packed';
import { NEWEST_FIRST } from './revisions';
import { filesIn, REVISION, revisions, type StoredRow, type Texts } from './rows';

/** A base is of use to a revision that differs from it by no more than this share. */
const MOST_DIFFERENCE = 1 / 5;

type PlainRow = StoredRow & Texts;

const isPlain = (row: StoredRow | null): row is PlainRow => typeof row?.html === 'string';

const bytesOf = (row: PlainRow): Buffer => toBytes(row, filesIn(row));

async function closeDelta(base: Buffer, bytes: Buffer): Promise<Buffer | null> {
  const delta = await makeDelta(base, bytes);
  return delta.length <= bytes.length * MOST_DIFFERENCE ? delta : null;
}

/** Against the base in use, or else one made of the next revision, or else nothing. */
async function plan(bytes: Buffer, inUse: Base | null, next: StoredRow | null) {
  const fromInUse = inUse && (await closeDelta(inUse.bytes, bytes));
  if (fromInUse) return { base: inUse, delta: fromInUse };
  const nextBytes = isPlain(next) ? bytesOf(next) : null;
  const fromNext = nextBytes && (await closeDelta(nextBytes, bytes));
  if (!fromNext) return { base: null, delta: await makeDelta(NO_BYTES, bytes) };
  const [digest, compressed] = await Promise.all([sha256Of(nextBytes), compress(nextBytes)]);
  return { base: { digest, compressed, bytes: nextBytes }, delta: fromNext };
}

/** Gives the base for the next revision. A row that has changed or gone meanwhile is left alone. */
async function pack(plugin: Plugin, row: PlainRow, inUse: Base | null, next: StoredRow | null) {
  const { strapi } = plugin;
  const { uuid, html, state, files } = row;
  const bytes = bytesOf(row);
  const { base, delta } = await plan(bytes, inUse, next);
  const packed = await toPacked(bytes, delta);
  const unpacked = await unpack({ packed, files }, base?.bytes ?? NO_BYTES);
  if (unpacked?.html !== html || unpacked.state !== state) {
    throw new Error(`revision ${uuid} did not unpack as it was`);
  }
  await assertFitsOneStatement(strapi, [packed]);
  await withRecordLock(strapi, 'packing', async () => {
    const locked = strapi.db.queryBuilder(REVISION).where({ uuid }).first().forUpdate();
    const now = await locked.execute<StoredRow | null>();
    if (now?.html !== html || now.state !== state || now.files !== files) return;
    if (base) await ensureBase(plugin, base, base !== inUse);
    const data = { html: null, state: null, packed, base: base?.digest ?? null };
    await revisions(plugin).updateMany({ where: { uuid }, data });
  });
  return base ?? inUse;
}

/** The materials that have something to pack. */
export const unpackedHistories = ({ strapi }: Plugin): Promise<string[]> =>
  onTable<string[]>(strapi, tableNameOf(strapi, REVISION), (query) =>
    query.whereNotNull('html').groupBy('material').havingRaw('count(*) > 1').pluck('material'),
  );

/** Packs all revisions but the newest, which is the one that is opened. `pause` runs before each. */
export async function packHistory(plugin: Plugin, material: string, pause: () => Promise<void>) {
  const rows = revisions(plugin);
  const orderBy = NEWEST_FIRST;
  const plain = { material, html: { $notNull: true } };
  const ids = await rows.findMany({ where: plain, select: ['uuid'], orderBy });
  const based = { material, base: { $notNull: true } };
  const last = await rows.findOne({ where: based, select: ['base'], orderBy });
  let base = last?.base ? await readBase(plugin, last.base) : null;
  let row: StoredRow | null = null;
  for (const { uuid } of ids.reverse()) {
    await pause();
    const next: StoredRow | null = await rows.findOne({ where: { uuid } });
    if (isPlain(row)) base = await pack(plugin, row, base, next);
    row = next;
  }
}
