import { randomBytes } from 'node:crypto';
import { articleZip, MB, newPictures, type Makeup, type Media } from './fixtures';
import { median, type Case, type Figure } from './measure';
import { Rig } from './rig';

const NEARLY_200_MIB = 208 * MB;

interface Load {
  addedMb: number;
  p99: number;
  longest: number;
}

type Watched = typeof globalThis & { stopWatching(): Load };

/** Strapi's peak resident memory over its level before, and its event-loop delay, during one save. */
async function loadOf(rig: Rig, archive: Buffer, type?: string): Promise<Load> {
  const session = await rig.open(undefined, type);
  await rig.app.main.inside(async () => {
    process.getBuiltinModule('node:v8').setFlagsFromString('--expose-gc');
    process.getBuiltinModule('node:vm').runInNewContext('gc')();
    await new Promise((settled) => setTimeout(settled, 500));
    const before = process.memoryUsage.rss();
    let peak = before;
    const timer = setInterval(() => (peak = Math.max(peak, process.memoryUsage.rss())), 5);
    const delay = process
      .getBuiltinModule('node:perf_hooks')
      .monitorEventLoopDelay({ resolution: 1 });
    delay.enable();
    (globalThis as Watched).stopWatching = () => {
      clearInterval(timer);
      delay.disable();
      const p99 = delay.percentile(99) / 1e6;
      return { addedMb: (peak - before) / 1e6, p99, longest: delay.max / 1e6 };
    };
  });
  await rig.save(archive, session);
  return rig.app.main.inside(() => (globalThis as Watched).stopWatching());
}

const warmUp = async (rig: Rig) => rig.save(await articleZip(await newPictures(1)));

/** In a new process each time, since memory that an earlier save freed would hide this one's. */
function memoryFor(name: string, media: Media): Promise<Figure> {
  return Rig.use(async (rig) => {
    await warmUp(rig);
    const { addedMb: value } = await loadOf(rig, await articleZip(media));
    const title = `Added memory, a 198 MiB archive: ${name} (once)`;
    return { name: title, detail: '', value, unit: 'MB', mark: { atMost: 100 } };
  });
}

export const memory: Case = async () => [
  await memoryFor('208 pictures', await newPictures(NEARLY_200_MIB / MB)),
  await memoryFor('one video', { 'film.mp4': randomBytes(NEARLY_200_MIB) }),
];

export async function delayFor(
  rig: Rig,
  name: string,
  archive: () => Promise<Buffer>,
  type?: string,
): Promise<Figure> {
  const loads: Load[] = [];
  for (let round = 0; round < 5; round += 1) loads.push(await loadOf(rig, await archive(), type));
  return {
    name: `Event-loop delay at p99: ${name}`,
    detail: `longest ${median(loads.map(({ longest }) => longest)).toFixed(0)} ms`,
    value: median(loads.map(({ p99 }) => p99)),
    unit: 'ms',
    mark: { atMost: 50 },
  };
}

export const withHtml = (megabytes: number, mostly?: Makeup) => async () =>
  articleZip(await newPictures(1), { htmlBytes: megabytes * MB, mostly });

export const delay: Case = () =>
  Rig.use(async (rig) => {
    await warmUp(rig);
    return [
      await delayFor(rig, '40 × 1 MB', async () => articleZip(await newPictures(40))),
      await delayFor(rig, '5 MB of HTML', withHtml(5)),
    ];
  });
