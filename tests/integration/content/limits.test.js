import { BLANK_STAND_IN } from '../../../contracts/stand-in';
import { refusal, useDesk } from './support';

const { site, write, form, draft, published, edit, status } = useDesk();

beforeAll(() => {
  const fields = ['api::report.report', 'parts.aside'].flatMap((owner) => [
    `${owner}.long`,
    `${owner}.short`,
  ]);
  return site.admin.verstka.updateSettings({ fields });
});

test.each([[{}], [{ body: BLANK_STAND_IN }]])(
  'a required article can wait for Publish: %j',
  async (data) => {
    const entry = await site.admin.create('report', data);
    expect(await draft(entry)).toBeNull();
    await expect(site.admin.publish(entry, data)).rejects.toMatchObject({
      status: 400,
      details: { errors: [{ path: ['body'] }] },
    });
    await write(entry, 'body', 'Ready');
    await site.admin.publish(entry, data);
    expect(await published(entry)).toBe('Ready');
  },
);

test('without draft and publish, a required article is empty until its first save', async () => {
  const entry = await site.admin.create('page', { body: BLANK_STAND_IN });
  expect(await published(entry)).toBe('');
  await write(entry, 'body', 'Ready');
  await site.admin.save(entry, { title: 'About', body: BLANK_STAND_IN });
  expect(await published(entry)).toBe('Ready');
  await site.admin.verstka.remove({ ...entry, field: 'body' });
  expect(await published(entry)).toBe('');
});

test('the blank that lets a rich-text field pass its required check is never stored', async () => {
  const entry = await site.admin.create('report', { long: BLANK_STAND_IN });
  expect(await draft(entry, 'long')).toBeNull();
  await edit(entry, { long: `${BLANK_STAND_IN}Typed` });
  expect(await draft(entry, 'long')).toBe('Typed');
  await edit(entry, { long: BLANK_STAND_IN });
  expect(await draft(entry, 'long')).toBeNull();
});

test("the stand-in is long enough for the form's minimum length check", async () => {
  const entry = await site.admin.create('report');
  for (const field of ['body', 'long']) await write(entry, field, 'Article');
  const loaded = await form(entry);
  expect(loaded.long).toHaveLength(300);
  await site.admin.publish(entry, loaded);
  expect(await published(entry, 'long')).toBe('Article');
});

test('an empty block with a minimum length can be published after the editor was opened on it', async () => {
  const entry = await site.admin.create('report', { aside: {} });
  await write(entry, 'body', 'Article');
  await site.admin.open(entry, 'aside.long');
  await site.admin.publish(entry);
  expect(await published(entry, 'aside.long')).toBeNull();
});

test('an article over the maximum length is refused with the limit, and the text stays', async () => {
  const entry = await site.admin.create('report', { short: 'Brief' });
  const { body } = await (await site.admin.open(entry, 'short')).save({ text: 'Article' });
  expect(body).toMatchObject({
    rc: 0,
    rm: expect.stringContaining('"short" takes at most 60 characters'),
  });
  expect(await status(entry, 'short')).toMatchObject({
    formValue: 'Brief',
    hasHistory: false,
    lastFailure: { reason: body.rm },
  });
});

test("opening never takes a block's text over its maximum length", async () => {
  const entry = await site.admin.create('report', { aside: { short: 'x'.repeat(50) } });
  await expect(site.admin.open(entry, 'aside.short')).rejects.toMatchObject(
    refusal(400, 'too_large', 'at most 60'),
  );
});
