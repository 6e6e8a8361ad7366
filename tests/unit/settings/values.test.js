import { fromConfig, fromEnvironment } from '../../../server/src/services/settings/sources';
import { parseSettings } from '../../../server/src/services/settings/values';

function parse(key, typed) {
  const [name, rule] = key.split('.');
  const { values, issues } = parseSettings({ [name]: rule ? { [rule]: typed } : typed });
  return { value: values[key], issues };
}

test.each([
  ['apiKey', '\ufeff  Key-1\u200b\n', 'Key-1'],
  ['apiSecret', ' пароль с пробелом ', 'пароль с пробелом'],
  ['apiSecret', '  ', undefined],
  ['apiSecret', null, null],
  ['callbackAuth', { user: ' ann ', password: ' a:b ' }, { user: 'ann', password: 'a:b' }],
  ['callbackAuth', { user: 'to:ken', password: '' }, { user: 'to:ken' }],
  ['publicUrl', ' HTTPS://CMS.Example.com:443/Strapi// ', 'https://cms.example.com/Strapi'],
  ['publicUrl', 'https://пример.рф/a b', 'https://xn--e1afmkfd.xn--p1ai/a%20b'],
  ['publicUrl', "http://[::1]:1337/it's(a,b)", 'http://[::1]:1337/it%27s%28a%2Cb%29'],
  ['publicUrl', '', null],
  ['callbackUrl', 'https://cms.example/hook/?site=1', 'https://cms.example/hook/?site=1'],
  ['maxFiles', ' 250 ', 250],
  ['maxFiles', '5,000', 5000],
  ['maxFileSize', '1\u00a0048\u00a0576', 1_048_576],
  ['requestTimeout', '1,5', 1.5],
  ['downloadTimeout', '0.25', 0.25],
  ['debug', ' TRUE ', true],
  ['debug', 'off', false],
  ['allowedExtensions', '.JPG; *.png,\r\nwebp,jpg', ['jpg', 'png', 'webp']],
  ['allowedExtensions', ' ', null],
  ['allowedExtensions', [], null],
  ['rules.allowEmails', 'Ann@Example.COM;@b.example\n', ['ann@example.com', '@b.example']],
  ['rules.allowEmails', ['a.example, *@b.example.'], ['@a.example', '@b.example']],
  ['rules.denyEmails', 'Иван@ПРИМЕР.рф\t@xn--e1afmkfd.xn--p1ai', ['иван@пример.рф', '@пример.рф']],
  ['rules.denyEmails', '', []],
  ['rules.allowIps', '10.0.0.0 / 8；2001:DB8::/32, ::1', ['10.0.0.0/8', '2001:db8::/32', '::1']],
  ['rules.denyFonts', 'Comic Sans; Шрифт', ['Comic Sans', 'Шрифт']],
])('%s reads %j as %j', (key, typed, value) => {
  expect(parse(key, typed)).toEqual({ value, issues: [] });
});

test.each([
  ['apiUrl', 'api.example.com', 'url'],
  ['viewerUrl', 'javascript:alert(1)', 'url'],
  ['callbackUrl', 'https://user:pass@cms.example/', 'url'],
  ['publicUrl', 'https://cms.example/?a=1', 'url'],
  ['publicUrl', "https://cms.example'onerror=x", 'url'],
  ['maxFiles', '1,5', 'whole_number'],
  ['maxFiles', 1.5, 'whole_number'],
  ['keepRevisions', 0, 'whole_number'],
  ['maxFileSize', -1.5, 'whole_number'],
  ['maxFileSize', NaN, 'whole_number'],
  ['requestTimeout', 'Infinity', 'positive_number'],
  ['requestTimeout', true, 'positive_number'],
  ['debug', 'perhaps', 'invalid'],
  ['apiKey', 7, 'invalid'],
  ['callbackAuth', { user: 'a:b', password: 'c' }, 'auth_user'],
  ['callbackAuth', { password: 'c' }, 'auth_user'],
  ['rules', [], 'invalid'],
  ['rules.allowIp', [], 'unknown_key'],
  ['constructor', 1, 'unknown_key'],
])('%s refuses %j', (key, typed, code) => {
  const { value, issues } = parse(key, typed);
  expect(issues).toEqual([{ key, code, message: expect.stringMatching(`^${key}: `) }]);
  expect(value).not.toBe(typed);
});

test.each([
  ['rules.denyEmails', 'email', ['ann', 'ann@', '*.example.com', '123', 'a@b@c.d', 'a.b?c']],
  ['rules.denyIps', 'ip', ['10.0.0', '10.0.0.0/33', '::/129', '1.2.3.4/', 'localhost']],
  ['allowedExtensions', 'extension', ['image/png', 'tar.gz']],
  ['fields', 'field', ['notes']],
])('%s names each wrong item', (key, code, items) => {
  expect(parse(key, items.join('\n')).issues).toEqual(
    items.map((value) => ({ key, code, value, message: expect.stringContaining(`"${value}"`) })),
  );
});

test('a message never quotes a secret', () => {
  const { issues } = parseSettings({
    apiSecret: ['hunter2'],
    apiUrl: 'https://ann:hunter2@api.example',
    callbackAuth: { user: 'hunter2:', password: 'hunter2' },
  });
  expect(issues).toHaveLength(3);
  expect(JSON.stringify(issues)).not.toContain('hunter2');
});

describe('config/plugins', () => {
  test('an unset variable leaves its setting alone', () => {
    const config = { apiKey: undefined, apiSecret: '', maxFiles: '7', hooks: undefined };
    expect(fromConfig(config)).toEqual({ maxFiles: 7 });
  });

  test.each([
    [{ maxFiles: 'many', apikey: 'k' }, /^maxFiles: .* apikey: there is no such setting/],
    [{ rules: { denyIps: ['nowhere'] } }, /^rules\.denyIps: "nowhere" must be an IP address/],
    [{ 'rules.denyIps': ['::1'] }, /^rules\.denyIps: write it inside a rules object/],
    [{ hooks: { preSave() {} } }, /^hooks\.preSave: there is no such hook.*contentPreSave/],
    [{ hooks: { contentPreSave: 'yes' } }, /^hooks\.contentPreSave: it must be a function/],
    [{ hooks: () => {} }, /^hooks: /],
  ])('%j fails with the name of the key', (config, message) => {
    expect(() => fromConfig(config)).toThrow(message);
  });
});

describe('the environment', () => {
  afterEach(() => jest.restoreAllMocks());

  test('is trimmed, and an empty variable counts as unset', () => {
    jest.replaceProperty(process, 'env', { VERSTKA_API_KEY: ' k\r', VERSTKA_PUBLIC_URL: '' });
    expect(fromEnvironment()).toEqual({ apiKey: 'k', publicUrl: null });
  });

  test('fails with the name of the variable', () => {
    jest.replaceProperty(process, 'env', { VERSTKA_PUBLIC_URL: 'cms.example.com' });
    expect(fromEnvironment).toThrow(/^VERSTKA_PUBLIC_URL: the value must be an http or https URL/);
  });
});
