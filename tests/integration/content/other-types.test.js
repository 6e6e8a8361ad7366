import { useStrapi } from '../../support';

const site = useStrapi();

test('saving a type without Verstka fields reads it no more often than Strapi alone does', async () => {
  const entry = await site.admin.create('category', { name: 'Hills' });
  // The plugin lets its own writes pass untouched, so one of those is the measure.
  const readsOf = async (pluginName) => {
    const queries = await site.queriesDuring(() =>
      site.inside(
        (strapi, { contentType: model, documentId }, info, updatedBy) => {
          const ctx = { params: { model }, state: { route: { info }, user: { id: updatedBy } } };
          const data = { name: 'Valleys', updatedBy };
          return strapi.requestContext.run(ctx, () =>
            strapi.documents
              ? strapi.documents(model).update({ documentId, data })
              : strapi.entityService.update(model, documentId, { data }),
          );
        },
        entry,
        { pluginName },
        site.admin.id,
      ),
    );
    return queries.filter((sql) => /^select .* from .categories. /.test(sql)).length;
  };
  const alone = await readsOf('verstka');
  expect(alone).toBeGreaterThan(0);
  expect(await readsOf('content-manager')).toBe(alone);
});
