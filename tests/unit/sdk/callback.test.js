import { inspect } from 'node:util';
import { sign, toErrorAnswer, verify, VerstkaError } from '../../../server/src/sdk';
import { API_KEY, API_SECRET, articleZip, expectRefusal, TOKEN, useVerstka } from './support';

const verstka = useVerstka();
const failure = (code, status) => expect.objectContaining({ code, status });

describe('signatures', () => {
  test.each([
    [
      's3cret',
      7,
      'https://cms.example/api/verstka/callback',
      'c9cd801a06f4ee0495446f748b36cfea70f128bc4f9a4a9932f8841548588b0a',
    ],
    [
      'пароль',
      '6f1c2a9e-0b7d-4c55-9a31-2f8e5d7c1b40',
      'https://api.example/download/a%2Fb?x=1&y=2',
      '8362b33ee3b374f1d2efd9f8ddbb067a34651b3b237d945a0b311699ae565464',
    ],
  ])("match the vendor's with the secret %s", (secret, id, url, signature) => {
    expect(sign(secret, id, url)).toBe(signature);
    expect(verify(secret, id, url, ` ${signature.toUpperCase()} `)).toBe(true);
    for (const wrong of ['', undefined, signature.slice(1), `${signature}0`, 'я'.repeat(64)]) {
      expect(verify(secret, id, url, wrong)).toBe(false);
    }
    expect(verify(secret, id, `${url}/`, signature)).toBe(false);
  });

  test('an empty secret verifies nothing', () => {
    expect(verify('', 1, 'url', sign('', 1, 'url'))).toBe(false);
  });
});

describe('verifyCallback', () => {
  const check = (request, kind) => verstka.client().verifyCallback(request, kind);

  test('takes text, a numeric id, no metadata and a header in any case', () => {
    const { body, headers } = verstka.callback({ material_id: 7, metadata: null });
    const signature = headers['x-verstka-signature'];
    const text = `\uFEFF${JSON.stringify(body)}`;
    expect(check({ body: text, headers: { 'X-Verstka-Signature': [signature] } })).toEqual({
      kind: 'article',
      materialId: '7',
      contentUrl: body.content_url,
      signature,
      metadata: {},
    });
  });

  test("uses the body's signature only when there is no header", () => {
    const { body, headers } = verstka.callback();
    const signed = { ...body, signature: headers['x-verstka-signature'] };
    expect(check({ body: signed, headers: {} }).materialId).toBe('m1');
    expect(() => check({ body: signed, headers: { 'x-verstka-signature': 'bad' } })).toThrow(
      failure('invalid_signature', 400),
    );
  });

  test('checks the signature before the shape', () => {
    const { body, headers } = verstka.callback({ metadata: 5 });
    expect(() => check({ body, headers: {} })).toThrow(failure('invalid_signature', 400));
    expect(() => check({ body: { ...body, material_id: 'm2' }, headers })).toThrow(
      failure('invalid_signature', 400),
    );
    expect(() => check({ body, headers })).toThrow(failure('invalid_metadata_json', 400));
  });

  test.each([[undefined], ['{'], ['[]'], [null]])('refuses the body %p', (body) => {
    expect(() => check({ body, headers: {} })).toThrow(failure('invalid_callback_data', 400));
  });

  test.each([
    [{ material_id: undefined }, /no material_id/],
    [{ metadata: JSON.parse(`${'{"a":'.repeat(300)}1${'}'.repeat(300)}`) }, /nested deeper/],
  ])('refuses a signed callback of the wrong shape (%#)', (fields, message) => {
    expect(() => check(verstka.callback(fields))).toThrow(message);
  });

  test.each([
    ['site_fonts_updated', undefined, 'fonts'],
    ['article_saved', undefined, 'article'],
    ['anything', undefined, 'article'],
    [undefined, 'fonts', 'fonts'],
  ])('the event %p on the route %p is %s', (event, route, kind) => {
    expect(check(verstka.callback({ event }), route).kind).toBe(kind);
  });

  test('drops echoed auth values, and takes empty objects as PHP writes them', () => {
    const metadata = { webhook_auth_user: 'u', webhook_basic_auth_password: 'p', kept: 1 };
    const fonts = { css: null, list: [{ family: 'Inter', variants: [{ files: [] }] }] };
    const callback = check(verstka.callback({ metadata, fonts }), 'fonts');
    expect(callback.metadata).toEqual({ kept: 1 });
    expect(callback.fonts).toEqual({ list: [{ family: 'Inter', variants: [{}] }] });
    expect(check(verstka.callback({ metadata: [] })).metadata).toEqual({});
  });
});

describe('callbackAuth', () => {
  const basic = { user: 'site', password: 'па:роль' };
  const encoded = Buffer.from('site:па:роль').toString('base64');
  const save = (callbackAuth, authorization) =>
    verstka.save(articleZip(), { options: { callbackAuth }, headers: { authorization } });

  test.each([
    [basic, `Basic ${encoded}`],
    [{ user: 'token' }, 'bearer  token'],
    [{ user: 'ключ' }, Buffer.from('Bearer ключ').toString('latin1')],
  ])('%j accepts %s', async (auth, header) => {
    expect((await save(auth, header)).body.rc).toBe(1);
  });

  test.each([
    [basic, undefined],
    [basic, 'Bearer site'],
    [{ user: 'token' }, 'Bearer TOKEN'],
  ])('%j refuses %p before the download', async (auth, header) => {
    const result = await save(auth, header);
    expectRefusal(result, /Authorization/, 'invalid_callback_auth');
    expect(result.status).toBe(401);
    expect(verstka.requests).toEqual([]);
  });

  test('is not asked of fonts', () => {
    const client = verstka.client({ callbackAuth: basic });
    const callback = client.verifyCallback(verstka.callback(), 'fonts');
    expect(() => client.checkAuthorization(callback, {})).not.toThrow();
  });
});

test('debug_info shows the callback without its secrets', async () => {
  const metadata = {
    author: 'Ann',
    timeLimitedAuthToken: 'limited-1',
    nested: [{ note: `limited-1 ${API_KEY} ${API_SECRET} ${TOKEN}` }],
  };
  const { body } = await verstka.save(articleZip(), {
    options: { debug: true },
    fields: { metadata },
  });
  expect(body.data.debug_info).toEqual({
    event: 'article_saved',
    material_id: 'm1',
    content_origin: verstka.origin,
    metadata: {
      author: 'Ann',
      timeLimitedAuthToken: '[hidden]',
      nested: [{ note: '[hidden] [hidden] [hidden] [hidden]' }],
    },
  });
});

test('refuse gives the rc 0 answer of each kind', () => {
  const request = verstka.callback({ fonts: { list: [] } });
  const refuse = (client, kind) => client.refuse(client.verifyCallback(request, kind), 'No');
  expect(refuse(verstka.client())).toEqual({ rc: 0, rm: 'No', data: {} });
  expect(refuse(verstka.client({ debug: true }), 'fonts').data).toEqual({
    fonts: { list: [] },
    debug_info: expect.objectContaining({ event: 'site_fonts_updated' }),
  });
});

test('only the text of a VerstkaError reaches an answer', () => {
  expect(toErrorAnswer(new VerstkaError('Disk full'))).toEqual({
    status: 500,
    body: { error: 'verstka_error', code: 'verstka_error', message: 'Disk full' },
  });
  expect(toErrorAnswer(new Error('postgres://user:pass')).body.message).not.toContain('postgres');
});

test('a client names a wrong option, and prints no secret', () => {
  expect(() => verstka.client({ apiSecret: ' ' })).toThrow(/"apiSecret"/);
  expect(() => verstka.client({ maxFileSize: NaN })).toThrow(/"maxFileSize"/);
  expect(inspect(verstka.client(), { depth: null })).not.toContain(API_KEY);
});
