/** Makes a Strapi 5 entry of a post. Change this file to bring more of a post along. */
const { createHash } = require('node:crypto');
const { strings } = require('@strapi/utils');

/** All that a `uid` field takes. */
const PLAIN_SLUG = /^[\w.~-]*$/;

/**
 * @typedef {import('./posts').Post} Post
 * @typedef {import('./options').Options} Options
 * @typedef {import('@strapi/strapi').Core.Strapi} Strapi
 * @typedef {{ files: number, missing: string[], notes: string[] }} Result
 */

/**
 * @param {Strapi} strapi
 * @param {Options} options
 * @param {string} site Keeps the posts of two sites apart.
 */
function entriesIn(strapi, { type, title, slug, body, mobile, uploads, dryRun }, site) {
  const uid = /** @type {import('@strapi/strapi').UID.ContentType} */ (type);
  const schema = strapi.contentTypes[uid];
  if (!schema) throw new Error(`--type: the app has no content type ${type}.`);
  for (const [option, name] of Object.entries({ title, slug, body, mobile })) {
    if (name && !schema.attributes[name]) throw new Error(`--${option}: ${type} has no ${name}.`);
  }
  const documents = strapi.documents(uid);
  const articles = strapi.plugin('verstka').service('articles');
  const hasDrafts = !!schema.options?.draftAndPublish;

  /** @type {(post: Post, documentId: string, notes: string[]) => Promise<unknown>} */
  async function create(post, documentId, notes) {
    /** @type {Record<string, unknown>} */
    const data = { documentId, createdAt: post.date, [title]: post.title };
    if (slug) data[slug] = post.slug || null;
    if (schema.attributes[slug]?.type === 'uid' && !PLAIN_SLUG.test(post.slug)) {
      const latin = await strapi
        .plugin('content-manager')
        .service('uid')
        .findUniqueUID({
          contentTypeUID: uid,
          field: slug,
          value: strings.nameToSlug(post.slug) || `post-${post.id}`,
        });
      notes.push(`its slug ${JSON.stringify(post.slug)} is now ${(data[slug] = latin)}`);
    }
    return documents.create({ data });
  }

  /** @type {(documentId: string, date: Date) => Promise<void>} */
  async function publish(documentId, date) {
    await documents.publish({ documentId });
    // Strapi has no way to publish at a past date.
    await strapi.db
      .queryBuilder(uid)
      .update({ publishedAt: date })
      .where({ documentId, publishedAt: { $notNull: true } })
      .execute();
  }

  /** @type {(post: Post) => Promise<Result>} */
  return async function importPost(post) {
    if (!hasDrafts && !post.isPublished) throw new Error(`It is a draft, and ${type} has none.`);
    /** @type {Result} */
    const result = { files: 0, missing: [], notes: [] };
    const versions = [{ field: body, ...post.desktop }];
    if (post.mobile && mobile) versions.push({ field: mobile, ...post.mobile });
    else if (post.mobile) result.notes.push('its mobile version needs --mobile, and is left out');
    const requests = versions.map((version) => ({ ...version, directory: uploads }));

    // First, so that a bad post leaves no empty entry.
    for (const request of requests) {
      const { files, missingFiles } = await articles.inspect(request);
      result.files += files.length;
      result.missing.push(...missingFiles);
    }
    if (dryRun) return result;

    // The same post always gives the same entry, so a run that was cut short makes no duplicate.
    const hash = createHash('sha256').update(`${site} ${post.id}`);
    const documentId = `w${hash.digest('hex').slice(0, 23)}`;
    if (!(await strapi.db.query(uid).count({ where: { documentId } }))) {
      await create(post, documentId, result.notes);
    }
    for (const { field, ...request } of requests) {
      const target = { contentType: uid, documentId, field };
      result.notes.push(...(await articles.import({ ...request, target })).notes);
    }
    if (hasDrafts && post.isPublished) await publish(documentId, post.date);
    return result;
  };
}

module.exports = { entriesIn };
