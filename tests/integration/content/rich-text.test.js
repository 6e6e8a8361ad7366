import { refusal, useDesk } from './support';

const { site, write, save, form, draft, status, history, edit } = useDesk();

const TEXT = '# Заметки 🖋\r\n\r\n<b>Typed</b> by hand.  ';
const TICKED = ['api::article.article.notes', 'blocks.feature.notes'];
const tick = (fields) => site.admin.verstka.updateSettings({ fields });
const withText = () =>
  site.admin.create('article', {
    notes: TEXT,
    blocks: [{ __component: 'blocks.feature', notes: TEXT }],
  });

beforeEach(() => tick(TICKED));

describe.each([
  ['notes', (_, notes) => ({ notes })],
  ['blocks.0.notes', ({ blocks }, notes) => ({ blocks: [{ ...blocks[0], notes }] })],
])('a ticked field at %s', (field, set) => {
  const type = (entry, text) => edit(entry, (loaded) => set(loaded, text));

  test('stays an ordinary text field until the first save, even with the editor open', async () => {
    const entry = await withText();
    const session = await site.admin.open(entry, field);
    expect(await status(entry, field)).toMatchObject({ content: 'text', formValue: TEXT });
    expect(await draft(entry, field)).toBe(TEXT);
    await type(entry, 'Edited');
    expect(await draft(entry, field)).toBe('Edited');
    await type(entry, null);
    expect(await draft(entry, field)).toBeNull();
    await save(session, 'Article');
    expect(await draft(entry, field)).toBe('Article');
  });

  test('keeps its text as a revision, and gives it back on request', async () => {
    const entry = await withText();
    const stale = await form(entry);
    await write(entry, field, 'Article');
    await site.admin.save(entry, stale);
    expect(await draft(entry, field)).toBe('Article');
    expect((await history(entry, field)).map(({ kind }) => kind)).toEqual(['save', 'text']);
    expect((await status(entry, field)).hasKeptText).toBe(true);

    const withStandIn = await form(entry);
    const released = await site.admin.verstka.release({ ...entry, field, restoreText: true });
    expect(released).toMatchObject({ content: 'text', formValue: TEXT });
    await site.admin.save(entry, withStandIn);
    expect(await draft(entry, field)).toBe(TEXT);
    await type(entry, 'Edited');
    expect(await draft(entry, field)).toBe('Edited');
  });

  test('can be given back empty, with the article left in history', async () => {
    const entry = await withText();
    await write(entry, field, 'Article');
    await site.admin.verstka.release({ ...entry, field, restoreText: false });
    expect(await draft(entry, field)).toBeNull();
    await site.admin.verstka.restore({
      ...entry,
      field,
      revision: (await history(entry, field))[0].id,
    });
    expect(await draft(entry, field)).toBe('Article');
  });

  test('refuses text typed beside, inside or over the stand-in, and saves nothing', async () => {
    const entry = await withText();
    const session = await write(entry, field, 'Old');
    const { formValue } = await status(entry, field);
    await save(session, 'Article');
    const inside = [formValue.replace(']]', 'typed]]'), formValue.replace(': ', ': typed ')];
    for (const text of [`${formValue} typed`, `typed\n${formValue}`, ...inside, 'typed']) {
      await expect(
        edit(entry, (loaded) => ({ ...set(loaded, text), title: 'Lost' })),
      ).rejects.toMatchObject({
        ...refusal(400, 'invalid_request', 'Stop using Verstka'),
        details: { errors: [{ path: field.split('.') }] },
      });
    }
    for (const text of [`\n ${formValue}\n`, '']) await type(entry, text);
    expect([await draft(entry, field), await draft(entry, 'title')]).toEqual(['Article', null]);
  });
});

test('a damaged stand-in is not stored in a duplicate', async () => {
  const entry = await withText();
  await write(entry, 'notes', 'Article');
  const loaded = await form(entry);
  const copy = site.admin.clone(entry, { ...loaded, notes: loaded.notes.slice(0, -1) });
  await expect(copy).rejects.toMatchObject(refusal(400, 'invalid_request', 'notes'));
});

test('an article in a field that is no longer ticked is still safe from old forms, and within reach', async () => {
  const entry = await site.admin.create('report', { long: TEXT });
  await tick(['api::report.report.long']);
  const session = await write(entry, 'long', 'Article');
  await tick([]);
  for (const long of [TEXT, null]) await site.admin.save(entry, { long });
  expect(await draft(entry, 'long')).toBe('Article');
  await site.admin.verstka.release({ ...entry, field: 'long', restoreText: true });
  expect(await draft(entry, 'long')).toBe(TEXT);
  expect((await session.save({ text: 'Late' })).body).toMatchObject({
    rc: 0,
    rm: expect.stringContaining('not a Verstka field'),
  });
});

test('text that was typed between two articles is the one that is given back', async () => {
  const entry = await withText();
  const target = { ...entry, field: 'notes', restoreText: true };
  const session = await write(entry, 'notes', 'First');
  await site.admin.verstka.release(target);
  await edit(entry, { notes: 'Newer text' });
  await save(session, 'Second');
  expect((await site.admin.verstka.release(target)).formValue).toBe('Newer text');
});
