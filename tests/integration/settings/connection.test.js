import { useStrapi } from '../../support';
import { savedArticle } from '../delivery/support';

const site = useStrapi();

afterEach(() => site.resetSettings());

test('Test connection asks Verstka for an editor link, and warns of a local callback', async () => {
  const { callbackUrl } = site;
  const callbackWarnings = ['local', 'not_https'];
  expect(await site.admin.verstka.testConnection()).toEqual({
    ok: true,
    callbackUrl,
    callbackWarnings,
  });
  const [session] = site.simulator.sessions;
  expect(session.callbackUrl).toBe(callbackUrl);
  expect((await session.save()).body.rc).toBe(0);
});

test.each([
  ['wrong_keys', { apiKey: 'other' }, [], /Check the API key and secret in Settings/],
  ['wrong_keys', { apiSecret: 'other' }, [], /Check the API key and secret in Settings/],
  ['host_not_allowed', { allowedHosts: [] }, [], /Ask Verstka to allow 127\.0\.0\.1/],
  ['unreachable', {}, [503], /cannot be reached.*check the API URL/],
  ['unreachable', {}, ['reset'], /cannot be reached/],
  ['unreachable', {}, ['stall'], /no answer within 0\.3 s/],
  ['verstka_failed', {}, [404], /status 404.*check the API URL/],
])(
  'the test and the editor say %s and what to do: %j %j',
  async (code, changes, faults, advice) => {
    const { account, openFaults } = site.simulator;
    const entry = await site.admin.create('article');
    if (faults.includes('stall')) await site.admin.verstka.updateSettings({ requestTimeout: 0.3 });
    const before = { ...account };
    Object.assign(account, changes);
    openFaults.push(...faults, ...faults);
    const tested = await site.admin.verstka.testConnection();
    const opened = await site.admin.open(entry, 'body').catch((error) => error);
    Object.assign(account, before);

    expect(tested).toMatchObject({ ok: false, code, message: expect.stringMatching(advice) });
    // The panel would take a 401 for the end of the admin's own session.
    expect(opened.body.error).toMatchObject({
      status: 400,
      message: tested.message,
      details: { code },
    });
  },
);

describe.each([
  ['Basic', { user: 'ann', password: 'па:роль' }],
  ['Bearer', { user: 'token-3c1d' }],
])('callbackAuth as %s', (scheme, callbackAuth) => {
  beforeEach(() => site.admin.verstka.updateSettings({ callbackAuth }));

  test('is passed to Verstka, and required on an article', async () => {
    const { entry, session } = await savedArticle(site);
    expect(session.metadata.webhook_auth_user).toBe(callbackAuth.user);
    expect(session.metadata.webhook_auth_password).toBe(callbackAuth.password);

    const delivery = await session.prepare({ text: 'Changed' });
    for (const authorization of [undefined, `${scheme} wrong`]) {
      const answer = await delivery.send({ headers: { authorization } });
      expect(answer).toMatchObject({ status: 401, body: { code: 'invalid_callback_auth' } });
    }
    expect(delivery.downloads).toEqual([]);
    expect(await site.draft(entry)).toContain('Hello');
    const [logged] = (await site.admin.verstka.activity()).results;
    expect(logged).toMatchObject({ outcome: 'refused', retryable: false });
  });

  test('is not required on fonts', async () => {
    expect((await site.sendFonts()).body.rc).toBe(1);
  });
});
