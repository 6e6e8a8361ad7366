import { isRow, schemaOf, type Row, type RowEvent } from '../../host';
import { table } from '../../platform/database';
import { onTable, tableNameOf } from '../../platform/plain-tables';
import type { Plugin } from '../../platform/plugin';
import { contentColumns, scanColumn } from '../../platform/scan';
import { holderName, mayUseFiles, noteUses, PROGRESS, USE_SIGN, USES, type UseRow } from './uses';

const WRITES = ['afterCreate', 'afterUpdate', 'beforeUpdateMany'];

/** Lists a write's uses in its own transaction, whoever makes it. */
export async function noteWrittenRows(plugin: Plugin, { action, uid, params, result }: RowEvent) {
  if (!WRITES.includes(action) || !isRow(params.data)) return;
  const attributes = schemaOf(plugin.strapi, uid)?.attributes ?? {};
  for (const [attribute, value] of Object.entries(params.data)) {
    if (attributes[attribute]?.type !== 'richtext' || !mayUseFiles(value)) continue;
    const rows =
      action === 'beforeUpdateMany'
        ? await plugin.strapi.db
            .queryBuilder(uid)
            .select(['id'])
            .where(params.where ?? {})
            .execute<Row[]>()
        : [result ?? []].flat();
    for (const { id } of rows) await noteUses(plugin, { uid, attribute, id: Number(id) }, value);
  }
}

/** Reads the rows that are new since the last call, which an import or an upgrade leaves unlisted. */
export async function noteNewRows(plugin: Plugin, stopped?: AbortSignal): Promise<void> {
  const { strapi } = plugin;
  const progress = await onTable<UseRow[]>(strapi, PROGRESS, (query) => query.select());
  for (const column of contentColumns(strapi, ['richtext'])) {
    const holder = holderName(column);
    const after = progress.find((row) => row.holder === holder)?.row_id ?? 0;
    const newest = { select: ['id'], orderBy: { id: 'desc' } };
    const last = (await table<Row>(strapi, column.uid).findOne(newest))?.id ?? 0;
    if (last <= after) continue;
    const scan = { needle: USE_SIGN, after };
    for await (const { id, value } of scanColumn(strapi, column, scan)) {
      if (stopped?.aborted) return;
      await noteUses(plugin, { ...column, id }, value);
    }
    await onTable(strapi, PROGRESS, (query) =>
      query.insert({ holder, row_id: last }).onConflict('holder').merge(),
    );
  }
}

/** Lists what was written past Strapi's query engine, and forgets rows that are gone. */
export async function reviewUses(plugin: Plugin, stopped: AbortSignal): Promise<void> {
  const { strapi } = plugin;
  for (const column of contentColumns(strapi, ['richtext'])) {
    const ids = strapi.db.getConnection(`${tableNameOf(strapi, column.uid)} as content`);
    await onTable(strapi, USES, (query) =>
      query
        .where({ holder: holderName(column) })
        .whereNotExists(ids.select('id').whereRaw('?? = ??', ['content.id', `${USES}.row_id`]))
        .delete(),
    );
    for await (const { id, value } of scanColumn(strapi, column, { needle: USE_SIGN })) {
      if (stopped.aborted) return;
      await noteUses(plugin, { ...column, id }, value);
    }
  }
}
