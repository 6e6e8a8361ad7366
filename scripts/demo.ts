import { setTimeout as sleep } from 'node:timers/promises';
import { startDemo } from '../playground/demo';

/** How long an interrupted start may take to tidy up after itself. */
const GRACE = 3000;

async function main(): Promise<void> {
  const interrupted = new Promise<null>((resolve) => {
    for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP']) process.on(signal, () => resolve(null));
  });
  const stops: (() => Promise<void>)[] = [];
  const starting = startDemo(stops);
  try {
    const demo = await Promise.race([starting, interrupted]);
    if (!demo) return await Promise.race([starting.then(ignore, ignore), sleep(GRACE)]);
    console.log(demo.summary);
    const { main: strapi } = demo.app;
    if ((await Promise.race([interrupted, strapi.exited])) !== null) {
      throw new Error(`Strapi has stopped:\n${strapi.logs.slice(-4000)}`);
    }
  } finally {
    await Promise.all(stops.map((stop) => stop()));
  }
}

function ignore(): void {}

main().then(
  () => process.exit(),
  (error: Error) => {
    console.error(error.message);
    process.exit(1);
  },
);
