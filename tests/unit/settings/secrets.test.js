import { log } from '../../../server/src/platform/log';
import { seal, unseal } from '../../../server/src/platform/encryption';

function app(authSecret, encryptionKey) {
  const config = { 'admin.auth.secret': authSecret, 'admin.secrets.encryptionKey': encryptionKey };
  return { config: { get: (path) => config[path] } };
}

describe('a sealed value', () => {
  const value = { user: 'ann', password: 'пароль' };

  test('differs each time, and opens only for its own purpose', () => {
    const sealed = seal(app('a'), 'setting', value);
    expect(sealed).not.toBe(seal(app('a'), 'setting', value));
    expect(unseal(app('a'), 'setting', sealed)).toEqual(value);
    expect(unseal(app('a'), 'editor', sealed)).toBeNull();
  });

  test('survives a first encryption key, and then a new admin secret', () => {
    expect(unseal(app('a', 'k'), 'setting', seal(app('a'), 'setting', value))).toEqual(value);
    expect(unseal(app('b', 'k'), 'setting', seal(app('a', 'k'), 'setting', value))).toEqual(value);
  });

  test('does not open with another key, changed or cut short', () => {
    const sealed = seal(app('a', 'k'), 'setting', value);
    const changed = sealed.slice(0, 50) + (sealed[50] === 'A' ? 'B' : 'A') + sealed.slice(51);
    expect(unseal(app('a', 'other'), 'setting', sealed)).toBeNull();
    expect(unseal(app('a', 'k'), 'setting', changed)).toBeNull();
    expect(unseal(app('a', 'k'), 'setting', sealed.slice(0, 20))).toBeNull();
  });
});

describe('a log line', () => {
  const settings = { apiKey: 'abc1', apiSecret: 'abc1 long/tail', callbackAuth: { user: 'tok' } };

  function logged(message) {
    const lines = [];
    const strapi = { log: { error: (line) => lines.push(line) } };
    log({ strapi, settings: { recent: () => settings } }, 'error', 'Failed', new Error(message));
    return lines.join('\n');
  }

  test('hides secrets and tokens, and stays one line', () => {
    const token = seal(app('a'), 'editor', { admin: 1 });
    expect(logged(`abc1\nabc1 long/tail ?s=abc1%20long%2Ftail tok ${token}`)).toBe(
      '[verstka] Failed: [hidden] [hidden] ?s=[hidden] [hidden] [hidden]',
    );
  });

  test('hides a secret at the point where a long message is cut', () => {
    expect(logged(`${'.'.repeat(290)}${settings.apiSecret}`)).toMatch(/\.\[hidden\]$/);
  });
});
