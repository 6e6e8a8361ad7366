import { describeReasons } from '../../../contracts/reasons';
import { brokenRule } from '../../../server/src/services/saves/rules';
import { fromConfig } from '../../../server/src/services/settings/sources';

const OPEN = {
  ...{ allowEmails: [], denyEmails: [], allowIps: [], denyIps: [] },
  ...{ requiredMetadata: [], denyFonts: [], requireStrapiUser: false, acceptFonts: true },
};

/** The rules are given as they are typed. */
async function judge(typed, metadata, { kind = 'article', fonts } = {}) {
  const read = Object.entries(fromConfig({ rules: typed }));
  const rules = Object.fromEntries(read.map(([key, value]) => [key.split('.')[1], value]));
  const reason = await brokenRule(null, { ...OPEN, ...rules }, { kind, metadata, fonts });
  return reason && describeReasons([reason]);
}

test.each([
  ['Ann@Example.com', ' ANN@example.COM ', true],
  ['ann@example.com', 'joann@example.com', false],
  ['@example.com', 'bob@example.com', true],
  ['@example.com', 'bob@mail.example.com', false],
  ['@example.com', 'bob@notexample.com', false],
  ['@example.com', 'bob@example.com.evil.example', false],
  ['@example.com', 'bob@example.com@evil.example', false],
  ['@example.com', 'example.com', false],
  ['@ПРИМЕР.рф', 'иван@xn--e1afmkfd.xn--p1ai', true],
  ['zoe\u0308@example.com', 'ZOË@example.com', true],
])('the list %j holds the email %j: %j', async (list, user_email, isListed) => {
  expect((await judge({ allowEmails: list }, { user_email })) === null).toBe(isListed);
  expect((await judge({ denyEmails: list }, { user_email })) !== null).toBe(isListed);
});

test.each([
  ['203.0.113.10', '203.0.113.10', true],
  ['203.0.113.1', '203.0.113.10', false],
  ['203.0.113.77/24', '203.0.113.255', true],
  ['203.0.113.0/25', '203.0.113.128', false],
  ['203.0.113.0/24', '::ffff:203.0.113.9', true],
  ['203.0.113.0/24', '203.0.113.9:5123, 10.0.0.1', true],
  ['10.0.0.0/8', '203.0.113.9, 10.0.0.1', false],
  ['2001:DB8::1', '2001:0db8:0:0:0:0:0:1', true],
  ['2001:db8::/32', '[2001:db8:5::1]:443', true],
  ['2001:db8::/32', '2001:db9::1', false],
  ['fe80::/10', 'fe80::1%eth0', true],
  ['0.0.0.0/0', 'unknown', false],
])('the list %j holds the IP address %j: %j', async (list, user_ip, isListed) => {
  expect((await judge({ allowIps: list }, { user_ip })) === null).toBe(isListed);
  expect((await judge({ denyIps: list }, { user_ip })) !== null).toBe(isListed);
});

test('deny wins', async () => {
  const emails = { allowEmails: 'ann@example.com', denyEmails: '@example.com' };
  expect(await judge(emails, { user_email: 'ann@example.com' })).toBe(
    'The email "ann@example.com" is denied on this site.',
  );
  const ips = { allowIps: '10.0.0.1', denyIps: '10.0.0.0/8' };
  expect(await judge(ips, { user_ip: '10.0.0.1' })).toMatch(/"10\.0\.0\.1" is denied/);
});

test.each([[undefined], [null], [' '], [['ann@example.com']]])(
  'an article with %j for a value fails an allow list, and passes a deny list',
  async (value) => {
    const metadata = { user_email: value, user_ip: value };
    expect(await judge({ allowEmails: '@example.com' }, metadata)).toMatch(/carries no email/);
    expect(await judge({ allowIps: '::1' }, metadata)).toMatch(/carries no IP address/);
    expect(await judge({ denyEmails: '@example.com', denyIps: '::1' }, metadata)).toBeNull();
  },
);

test('required metadata must be there and not blank, in any letter case', async () => {
  const metadata = { siteId: 0, draft: false, desk: ' ', team: null };
  expect(await judge({ requiredMetadata: 'SITEID; draft' }, metadata)).toBeNull();
  expect(await judge({ requiredMetadata: 'desk, team, siteId, issue' }, metadata)).toBe(
    'The save lacks required metadata: desk, team, issue.',
  );
});

describe('a fonts callback', () => {
  const variants = [{ files: { woff: { id: 'Comic.woff' } } }];
  const fonts = { kind: 'fonts', fonts: { list: [{ id: 41, family: 'Comic Sans', variants }] } };

  test('is judged only on what it carries', async () => {
    const strict = { allowEmails: '@a.example', allowIps: '::1', requiredMetadata: 'desk' };
    expect(await judge({ ...strict, requireStrapiUser: true }, {}, fonts)).toBeNull();
    expect(await judge(strict, { user_email: 'x@b.example' }, fonts)).toMatch(/allow list/);
    expect(await judge(strict, { user_ip: '::2' }, fonts)).toMatch(/allow list/);
  });

  test.each([['comic SANS'], ['COMIC.WOFF'], ['41']])('is denied by %j', async (denyFonts) => {
    expect(await judge({ denyFonts }, {}, fonts)).toMatch(/^The font ".+" is denied/);
  });

  test('is not denied by part of a name', async () => {
    expect(await judge({ denyFonts: 'Comic, Sans' }, {}, fonts)).toBeNull();
  });

  test('can be turned off, which leaves articles alone', async () => {
    expect(await judge({ acceptFonts: false }, {}, fonts)).toMatch(/does not accept fonts/);
    expect(await judge({ acceptFonts: false }, {})).toBeNull();
  });
});
