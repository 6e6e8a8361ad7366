import { contentType } from '../../support';

/** The type from the README's steps. */
export const readmeModel = {
  contentTypes: {
    article: contentType('article', 'articles', {
      title: { type: 'string' },
      body: { type: 'customField', customField: 'plugin::verstka.article' },
    }),
  },
};

export async function publish(site, title, html) {
  const entry = await site.admin.create('article', { title });
  const session = await site.admin.open(entry);
  expect((await session.save({ html })).body.rc).toBe(1);
  await site.admin.publish(entry);
  return { entry, session };
}
