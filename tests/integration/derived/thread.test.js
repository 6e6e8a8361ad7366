import { randomUUID } from 'node:crypto';
import { describeArticle } from '../../../server/src/sdk';
import { useDesk } from '../content/support';
import { finishSizes, large, map, valuesOf } from './support';

const { site, write } = useDesk();
beforeEach(() => map(site));
afterEach(async () => {
  await site.inside(() => globalThis.threads.restore());
  await finishSizes(site);
});

/** Counts the articles that go to a thread. With `ends`, the thread ends instead of reading them. */
const watchThreads = (ends = false) =>
  site.inside((_strapi, mustEnd) => {
    const { prototype } = require('node:worker_threads').Worker;
    const { postMessage } = prototype;
    globalThis.threads = { sent: 0, restore: () => void (prototype.postMessage = postMessage) };
    prototype.postMessage = function (message, ...rest) {
      if (!message?.input) return postMessage.call(this, message, ...rest);
      globalThis.threads.sent += 1;
      return mustEnd ? this.terminate() : postMessage.call(this, message, ...rest);
    };
  }, ends);

const sent = () => site.inside(() => globalThis.threads.sent);

async function expectDerivedFrom(sentence, times) {
  const entry = await site.admin.create('article', { title: 'Hills' });
  const media = { 'wide.png': large() };
  await write(entry, 'body', `${randomUUID()} ${sentence.repeat(times)}`, { media });
  const { body, text, simpleHtml, excerpt, words, cover } = await valuesOf(site, entry);
  const expected = describeArticle(body);
  expect(text.endsWith(sentence.trim())).toBe(true);
  // A failure would print both texts whole.
  expect([text === expected.text, simpleHtml === expected.simpleHtml]).toEqual([true, true]);
  expect([excerpt, words, cover]).toEqual([expected.excerpt, expected.words, 'wide.png']);
}

test.each([
  ['a short article is read in the main thread', 'Up the hill. ', 10, 0],
  ['a long one is read once, in another thread', 'Déjà vu à Noël. ', 8000, 1],
  ['so is one in any script', 'Холмы 丘 🌄. ', 12_000, 1],
])('%s', async (_name, sentence, times, requests) => {
  await watchThreads();
  await expectDerivedFrom(sentence, times);
  expect(await sent()).toBe(requests);
});

test('if the thread ends, the save still fills the fields, and the next one gets a new thread', async () => {
  const warnings = () => site.logs.split('is read in the main thread').length - 1;
  const before = warnings();
  await watchThreads(true);
  await expectDerivedFrom('Up the hill. ', 10_000);
  expect(warnings()).toBe(before + 1);

  await site.inside(() => globalThis.threads.restore());
  await watchThreads();
  await expectDerivedFrom('Down again. ', 10_000);
  expect([await sent(), warnings()]).toEqual([1, before + 1]);
});
