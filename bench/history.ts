import { articleZip, newPictures } from './fixtures';
import { medians, ratio, timed, type Case } from './measure';
import { Rig } from './rig';

const MATERIALS = 2000;
const REVISIONS_EACH = 50;

/** Copies the rows of one real save until there are 100,000 of each. */
async function fillHistory(rig: Rig): Promise<void> {
  await rig.save(await articleZip(await newPictures(1, 20_000), { htmlBytes: 2000 }));
  await rig.app.main.inside(
    async (strapi, materials, each) => {
      const knex = strapi.db.connection;
      const names = ['materials', 'revisions', 'receipts', 'callbacks'].map((n) => `verstka_${n}`);
      const [material, revision, receipt, callback] = await Promise.all(
        names.map(async (name) => {
          const row = await knex(name).first();
          delete row.id;
          return row;
        }),
      );
      const unique = () => crypto.randomUUID();
      for (let n = 0; n < materials; n += 1) {
        const uuid = unique();
        const many = (row: (sequence: number) => object) =>
          Array.from({ length: each }, (_, i) => row(i));
        const tables = [
          [{ ...material, uuid, entry_key: unique() }],
          many((sequence) => ({ ...revision, uuid: unique(), material: uuid, sequence })),
          many(() => ({ ...receipt, address: unique() })),
          many(() => ({ ...callback, uuid: unique(), material: uuid })),
        ];
        await knex.transaction(async (trx) => {
          for (const [index, rows] of tables.entries()) await trx(names[index]).insert(rows);
        });
      }
    },
    MATERIALS,
    REVISIONS_EACH,
  );
}

async function samplers(rig: Rig) {
  const documentId = await rig.create('article');
  const session = await rig.open(documentId);
  return {
    save: async () => rig.save(await articleZip(await newPictures(3, 100_000)), session),
    open: () => timed(() => rig.open(documentId)),
  };
}

export const history: Case = () =>
  Rig.use((emptyRig) =>
    Rig.use(async (fullRig) => {
      await fillHistory(fullRig);
      const [empty, full] = [await samplers(emptyRig), await samplers(fullRig)];
      const saves = await medians(45, { empty: empty.save, full: full.save });
      const opens = await medians(100, { empty: empty.open, full: full.open });
      return [
        ratio('Save with 100,000 revisions / empty database', saves.full, saves.empty, {
          atMost: 1.2,
        }),
        ratio('Open with 100,000 revisions / empty database', opens.full, opens.empty, {
          atMost: 1.2,
        }),
      ];
    }),
  );
