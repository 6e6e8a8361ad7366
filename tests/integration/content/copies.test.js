import { picture } from '../../support';
import { refusal, story, textOf, useDesk } from './support';

const { site, write, save, form, read, draft, history } = useDesk();

test('Duplicate gives a copy with the same design, independent from then on', async () => {
  const source = await site.admin.create('article', {
    lead: { heading: 'Lead' },
    blocks: [story('A')],
  });
  const fields = ['body', 'shared', 'lead.body', 'blocks.0.body'];
  const sessions = [];
  for (const field of fields) {
    sessions.push(
      await write(source, field, field, { media: { 'a.png': picture({ seed: 206 }) } }),
    );
  }
  const copy = await site.admin.clone(source, await form(source));

  for (const [i, field] of fields.entries()) {
    const design = sessions[i].state;
    await save(sessions[i], 'Source');
    expect(await draft(copy, field)).toBe(field);
    const session = await site.admin.open(copy, field);
    expect(session.state).toEqual(design);
    await save(session, 'Copy');
    expect([await draft(source, field), await draft(copy, field)]).toEqual(['Source', 'Copy']);
  }
  expect((await history(copy)).map(({ kind }) => kind)).toEqual(['save', 'copy']);
});

test.each(['report', 'page'])(
  'one-click Duplicate of a %s keeps its required article',
  async (type) => {
    const source = await site.admin.create(type);
    await write(source, 'body', 'Design');
    const copy = await site.admin.clone(source);
    await site.admin.delete(source);
    expect(await draft(copy)).toBe('Design');
    expect((await site.admin.open(copy, 'body')).state.text).toBe('Design');
  },
);

test("blocks that are reordered in the Duplicate form do not get each other's articles", async () => {
  const source = await site.admin.create('article', { blocks: [story('A'), story('B')] });
  await write(source, 'blocks.0.body', 'For A');
  const loaded = await form(source);
  const copy = await site.admin.clone(source, { ...loaded, blocks: loaded.blocks.reverse() });
  const blocks = (await read(copy)).blocks.map(({ heading, body }) => [heading, textOf(body)]);
  expect(blocks).toEqual([
    ['B', null],
    ['A', 'For A'],
  ]);
});

test('a copy is the article that its form showed', async () => {
  const source = await site.admin.create('article');
  const session = await write(source, 'body', 'Shown');
  const loaded = await form(source);
  await save(session, 'Newer');
  expect(await draft(await site.admin.clone(source, loaded))).toBe('Shown');
});

test('a copy of a copy opens with the design too', async () => {
  const source = await site.admin.create('article');
  await write(source, 'body', 'Design');
  const first = await site.admin.clone(source, await form(source));
  const second = await site.admin.clone(first, await form(first));
  expect((await site.admin.open(second, 'body')).state.text).toBe('Design');
  expect(await history(second)).toMatchObject([{ kind: 'copy', current: true }]);
});

test('a copy whose source was deleted meanwhile is refused, naming the field', async () => {
  const source = await site.admin.create('article');
  await write(source, 'body', 'Design');
  const { body } = await form(source);
  await site.admin.delete(source);
  await expect(site.admin.create('article', { teaser: body })).rejects.toMatchObject({
    ...refusal(400, 'invalid_request', 'no longer exists'),
    details: { errors: [{ path: ['teaser'] }] },
  });
});
