import type { Makeup } from './fixtures';
import { delayFor, withHtml } from './load';
import { medians, ratio, type Case, type Figure } from './measure';
import { Rig } from './rig';

const saveTo = async (rig: Rig, type: string, archive: Buffer): Promise<number> =>
  rig.save(archive, await rig.open(undefined, type));

async function firstSaves(rig: Rig, megabytes: number, mostly: Makeup): Promise<Figure[]> {
  const archive = withHtml(megabytes, mostly);
  // Short saves vary more.
  const { on, off } = await medians(megabytes < 1 ? 45 : 15, {
    on: async () => saveTo(rig, 'feature', await archive()),
    off: async () => saveTo(rig, 'article', await archive()),
  });
  const html = `${megabytes} MB of ${mostly}`;
  return [
    ratio(`Save with all derived fields / with none, ${html}`, on, off, { atMost: 1.3 }),
    await delayFor(rig, `${html}, all derived fields`, archive, 'feature'),
  ];
}

/** What no faster reading of HTML could win back. The plugin remembers HTML that it has just read. */
async function storingAlone(rig: Rig, mostly: Makeup): Promise<Figure> {
  const secondEntryOf = (type: string) => async () => {
    const archive = await withHtml(5, mostly)();
    await saveTo(rig, type, archive);
    return saveTo(rig, type, archive);
  };
  const { on, off } = await medians(15, {
    on: secondEntryOf('feature'),
    off: secondEntryOf('article'),
  });
  return ratio(`The same ratio for 5 MB of ${mostly} that has been read before`, on, off);
}

export const derived: Case = () =>
  Rig.use(async (rig) => {
    const figures: Figure[] = [];
    for (const mostly of ['markup', 'prose'] as const) {
      figures.push(
        ...(await firstSaves(rig, 0.5, mostly)),
        ...(await firstSaves(rig, 5, mostly)),
        await storingAlone(rig, mostly),
      );
    }
    return figures;
  });
