import { Resource } from '../../../admin/src/resource';

function setUp() {
  const requests = [];
  const resource = new Resource(
    () => new Promise((resolve, reject) => requests.push({ resolve, reject })),
  );
  return { resource, requests, unsubscribe: resource.subscribe(() => {}) };
}

test('a late answer does not replace a newer one', async () => {
  const { resource, requests } = setUp();
  const refreshes = [resource.refresh(), resource.refresh()];
  requests[1].resolve('new');
  requests[0].resolve('old');
  await Promise.all(refreshes);
  expect(resource.state).toEqual({ data: 'new' });
});

test('the answer to a change wins over a poll that was under way', async () => {
  const { resource, requests } = setUp();
  const poll = resource.refresh();
  resource.set('restored');
  requests[0].resolve('old');
  await poll;
  expect(resource.state).toEqual({ data: 'restored' });
});

test('polling waits for a slow answer', async () => {
  const { resource, requests } = setUp();
  const first = resource.refresh();
  resource.refreshIfOlderThan(0);
  expect(requests).toHaveLength(1);
  requests[0].resolve('slow');
  await first;
  resource.refreshIfOlderThan(0);
  expect(requests).toHaveLength(2);
});

test.each([
  [{ status: 400, details: { code: 'wrong_keys' } }, 'wrong_keys'],
  [{ status: 403, details: {} }, 'forbidden'],
  [{ status: 500 }, 'unexpected'],
  [undefined, 'no_answer'],
])('the failure %j is %s, and keeps the last data', async (error, code) => {
  const { resource, requests } = setUp();
  resource.set('good');
  const refresh = resource.refresh();
  requests[0].reject({ response: { data: { error } } });
  await refresh;
  expect(resource.state).toMatchObject({ data: 'good', failure: { code } });
});

test('data is dropped once nobody shows it', () => {
  const { resource, unsubscribe } = setUp();
  resource.set('stale by the next visit');
  unsubscribe();
  expect(resource.state).toEqual({});
});
