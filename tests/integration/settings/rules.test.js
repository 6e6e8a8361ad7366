import { useStrapi } from '../../support';
import { fontsCss, savedArticle } from '../delivery/support';

const site = useStrapi();
const setRules = (rules) => site.admin.verstka.updateSettings({ rules });

afterEach(() => site.resetSettings());

function expectRefusal({ status, body, delivery }, reason, data = {}) {
  expect([status, body]).toEqual([200, { rc: 0, rm: expect.stringMatching(reason), data }]);
  expect(delivery.downloads).toEqual([]);
}

test.each([
  [
    { allowEmails: '@EXAMPLE.com' },
    { user_email: 'eve@other.example' },
    /"eve@other.example" is not on/,
  ],
  [{ allowEmails: '@example.com' }, { user_email: undefined }, /carries no email/],
  [{ denyEmails: 'eve@example.com' }, { user_email: 'Eve@example.com' }, /is denied/],
  [{ allowIps: '203.0.113.0/24' }, { user_ip: '2001:db8::1' }, /"2001:db8::1" is not on/],
  [{ denyIps: '2001:db8::/32' }, { user_ip: '2001:db8::1' }, /is denied/],
  [
    { requiredMetadata: 'version_id' },
    { version_id: undefined },
    /lacks required metadata: version_id/,
  ],
  [{ requireStrapiUser: true }, { user_email: "o'nobody%@example.com" }, /not belong to an active/],
  [{ requireStrapiUser: true }, { user_email: undefined }, /carries no email/],
])('%j refuses %j before any download, and lets others in', async (rules, metadata, reason) => {
  await setRules(rules);
  const { entry, session } = await savedArticle(site);
  expectRefusal(await session.save({ text: 'Changed', metadata }), reason);
  expect(await site.draft(entry)).toContain('Hello');
});

test('requireStrapiUser takes an email in any letter case, until its admin is deactivated', async () => {
  await setRules({ requireStrapiUser: true });
  const { id, email } = await site.createAdmin({ role: 'editor' });
  const metadata = { user_email: ` ${email.toUpperCase()} ` };
  const { session } = await savedArticle(site, { metadata });
  await site.admin.request('PUT', `/admin/users/${id}`, { body: { isActive: false } });
  expectRefusal(await session.save({ metadata }), /not belong to an active Strapi admin/);
});

test('the signature is checked first, so a stranger learns nothing of the rules', async () => {
  const { session } = await savedArticle(site);
  await setRules({ denyEmails: '@example.com' });
  const answer = await (await session.prepare()).send({ headers: { 'x-verstka-signature': 'ab' } });
  expect(answer).toMatchObject({ status: 400, body: { code: 'invalid_signature' } });
});

test.each([
  [{ acceptFonts: false }, /does not accept fonts/],
  [{ denyFonts: 'comic sans' }, /"Comic Sans" is denied/],
  [{ denyFonts: 'COMIC SANS.woff2' }, /"Comic Sans.woff2" is denied/],
  [{ denyIps: '::1' }, /"::1" is denied/],
])('%j refuses fonts, and answers with the tree as received', async (rules, reason) => {
  await setRules(rules);
  const answer = await site.sendFonts({ family: 'Comic Sans', metadata: { user_ip: '::1' } });
  expectRefusal(answer, reason, { fonts: answer.delivery.callback.fonts });
  expect((await fontsCss(site)).body).not.toContain('Comic');
});

test('fonts without metadata pass the rules about editors', async () => {
  await setRules({
    allowEmails: '@a.example',
    allowIps: '::1',
    requiredMetadata: 'desk',
    requireStrapiUser: true,
  });
  expect((await site.sendFonts()).body.rc).toBe(1);
});
