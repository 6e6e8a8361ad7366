import { Feed } from '../../../admin/src/feed';

function setUp() {
  const requests = [];
  const feed = new Feed(() => new Promise((resolve, reject) => requests.push({ resolve, reject })));
  return { feed, requests, unsubscribe: feed.subscribe(() => {}) };
}

test('a late answer does not replace a newer one', async () => {
  const { feed, requests } = setUp();
  const refreshes = [feed.refresh(), feed.refresh()];
  requests[1].resolve('new');
  requests[0].resolve('old');
  await Promise.all(refreshes);
  expect(feed.state).toEqual({ data: 'new' });
});

test('the answer to a change wins over a poll that was under way', async () => {
  const { feed, requests } = setUp();
  const poll = feed.refresh();
  feed.set('restored');
  requests[0].resolve('old');
  await poll;
  expect(feed.state).toEqual({ data: 'restored' });
});

test('polling waits for a slow answer', async () => {
  const { feed, requests } = setUp();
  const first = feed.refresh();
  feed.refreshIfOlderThan(0);
  expect(requests).toHaveLength(1);
  requests[0].resolve('slow');
  await first;
  feed.refreshIfOlderThan(0);
  expect(requests).toHaveLength(2);
});

test.each([
  [{ status: 400, details: { code: 'wrong_keys' } }, 'wrong_keys'],
  [{ status: 403, details: {} }, 'forbidden'],
  [{ status: 500 }, 'unexpected'],
  [undefined, 'no_answer'],
])('the failure %j is %s, and keeps the last data', async (error, code) => {
  const { feed, requests } = setUp();
  feed.set('good');
  const refresh = feed.refresh();
  requests[0].reject({ response: { data: { error } } });
  await refresh;
  expect(feed.state).toMatchObject({ data: 'good', failure: { code } });
});

test('data is dropped once nobody shows it', () => {
  const { feed, unsubscribe } = setUp();
  feed.set('stale by the next visit');
  unsubscribe();
  expect(feed.state).toEqual({});
});
