import fs from 'node:fs';
import { tmpdir } from 'node:os';
import path from 'node:path';
import { buildSync } from 'esbuild';
import { run } from '../../playground/harness/workspace';
import { ROOT } from '../../scripts/bundle';
import { Thread } from '../../server/src/platform/thread';

const folder = fs.mkdtempSync(path.join(tmpdir(), 'thread-test-'));
afterAll(() => fs.rmSync(folder, { recursive: true }));

function bundle(name, contents) {
  const outfile = path.join(folder, name);
  const resolveDir = path.join(ROOT, 'server/src/platform');
  buildSync({ stdin: { contents, resolveDir }, bundle: true, platform: 'node', outfile });
  return outfile;
}

const WORK = bundle(
  'work.js',
  `import { threadId } from 'node:worker_threads';
  import { serve } from './thread';
  let release;
  serve(async (order) => {
    if (order === 'wait') await new Promise((resolve) => (release = resolve));
    if (order === 'release') setImmediate(release);
    if (order === 'throw') throw new Error('No such luck');
    if (order === 'exit') process.exit(3);
    return { output: { order, threadId }, transferred: [] };
  });`,
);

test('requests share one thread, and a slow one does not hold up the next', async () => {
  const thread = new Thread(WORK);
  const [slow, quick] = await Promise.all([thread.run('wait'), thread.run('release')]);
  expect([slow.order, quick.order]).toEqual(['wait', 'release']);
  expect(slow.threadId).toBe(quick.threadId);
});

test.each([
  ['throw', 'No such luck'],
  ['exit', 'ended with code 3'],
])('after %s, all that waited fail and the next request gets a new thread', async (order, text) => {
  const thread = new Thread(WORK);
  const before = await thread.run('hello');
  const failed = { status: 'rejected', reason: { message: expect.stringContaining(text) } };
  const results = await Promise.allSettled([thread.run('wait'), thread.run(order)]);
  expect(results).toMatchObject([failed, failed]);
  expect((await thread.run('hello')).threadId).not.toBe(before.threadId);
});

test('a missing file fails the request', async () => {
  await expect(new Thread(path.join(folder, 'none.js')).run('hello')).rejects.toMatchObject({
    code: 'MODULE_NOT_FOUND',
  });
});

test('a script waits for its answers and then ends, and its preloads stay out of the thread', async () => {
  const script = bundle(
    'script.js',
    `import { Thread } from './thread';
    const thread = new Thread(${JSON.stringify(WORK)});
    thread.run('one').then(() => thread.run('two')).then(({ order }) => console.log(order));`,
  );
  const preload = bundle(
    'preload.js',
    `if (!require('node:worker_threads').isMainThread) throw new Error('Preloaded');`,
  );
  const output = await run([process.execPath, '--require', preload, script], folder, {
    NODE_OPTIONS: `--require ${JSON.stringify(preload)}`,
  });
  expect(output.trim()).toBe('two');
});
