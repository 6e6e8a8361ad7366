/** Reads a WordPress site as Verstka's two plugins leave it. */
const { decodeHTML } = require('entities');
const mysql = require('mysql2/promise');

const PAGE_SIZE = 20;
/** The plugins' folders below `uploads`, behind whatever address the site had at the time. */
const OWN_FOLDER = /((?:https?:)?\/[^\s"'()<>,;]{0,200}?)\/(?:verstka\/materials|vms)\/\d+m?\//g;

/**
 * @typedef {object} Article
 * @property {string} html
 * @property {string | null} state
 * @property {string[]} baseUrls
 *
 * @typedef {object} Post
 * @property {number} id
 * @property {string} title
 * @property {string} slug
 * @property {Date} date
 * @property {boolean} isPublished
 * @property {Article} desktop
 * @property {Article | null} mobile
 *
 * @typedef {import('mysql2').RowDataPacket} Row
 */

/**
 * WordPress keeps a slug in another script percent-encoded.
 * @param {string} name
 */
function decodeSlug(name) {
  try {
    return decodeURIComponent(name);
  } catch {
    return name;
  }
}

/**
 * A draft has no date in UTC yet.
 * @param {Row} row
 */
function dateOf({ post_date_gmt: utc, post_date: local }) {
  const dates = [utc, local].map((text) => new Date(`${String(text).replace(' ', 'T')}Z`));
  return dates.find((date) => date.getTime() > 0) ?? new Date();
}

/**
 * @param {string} html
 * @param {string | null} state
 * @param {string} folder Where the plugin has put this version's files.
 * @param {string[]} siteUrls
 * @returns {Article}
 */
function toArticle(html, state, folder, siteUrls) {
  const path = `/wp-content/uploads/${folder}/`;
  const found = `${html} ${state}`.replaceAll('\\/', '/').matchAll(OWN_FOLDER);
  const uploads = [...siteUrls, ''].map((url) => `${url}/wp-content/uploads`);
  return {
    // A link that the plugin left unfinished means a file in the post's own folder.
    html: html.replaceAll('/vms_images/', path).replace(/(?<=["'(])dummy-(?=[^"'<>]+\.\w)/g, path),
    state: state && state.replace(/("clientUrl":\s*")dummy-/g, `$1${path}`),
    baseUrls: [...new Set([...uploads, ...Array.from(found, ([, url]) => url)])],
  };
}

/**
 * @param {Row} row
 * @param {string[]} siteUrls
 * @returns {Post}
 */
function toPost(row, siteUrls) {
  const { ID: id, post_vms_content: html, post_vms_content_mobile: mobile } = row;
  const isFirstEditor = !html?.includes('data-vrstk-') && !!html?.includes('data-vms-version');
  const folder = isFirstEditor ? `vms/${id}` : `verstka/materials/${id}`;
  return {
    id: Number(id),
    title: decodeHTML(row.post_title),
    slug: decodeSlug(row.post_name),
    date: dateOf(row),
    // Strapi would show a post with a password to everybody.
    isPublished: row.post_status === 'publish' && !row.post_password,
    desktop: toArticle(html ?? '', row.post_vms_json ?? null, folder, siteUrls),
    // A post that has moved to the current editor can still have its old mobile version.
    mobile:
      isFirstEditor && mobile?.trim() ? toArticle(mobile, null, `vms/${id}m`, siteUrls) : null,
  };
}

/** @param {{ url: string, prefix: string, postType: string }} options */
async function openWordPress({ url, prefix, postType }) {
  const pool = mysql.createPool({ uri: url, dateStrings: true, charset: 'utf8mb4' });
  /** @type {(sql: string, ...values: unknown[]) => Promise<Row[]>} */
  const query = async (sql, ...values) => /** @type {Row[]} */ ((await pool.query(sql, values))[0]);
  const options = await query(
    "SELECT option_value FROM ?? WHERE option_name IN ('home', 'siteurl') ORDER BY option_name",
    `${prefix}options`,
  ).catch(async (error) => {
    await pool.end();
    throw error;
  });
  const siteUrls = options.map((row) => String(row.option_value).replace(/\/+$/, ''));
  const from = mysql.format(
    "FROM ?? WHERE post_isvms = 1 AND post_type = ? AND post_status NOT IN ('trash', 'auto-draft')",
    [`${prefix}posts`, postType],
  );
  /** @type {(after: number, also: number[]) => string} */
  const wanted = (after, also) =>
    `${from} AND ${mysql.format('(ID > ? OR ID IN (?))', [after, [0, ...also]])}`;

  return {
    home: siteUrls[0] ?? '',
    close: () => pool.end(),

    /** @type {(after: number, also: number[]) => Promise<number>} */
    count: async (after, also) => (await query(`SELECT COUNT(*) AS n ${wanted(after, also)}`))[0].n,

    /**
     * The posts with an ID above `after`, and those in `also`. A few are in memory at a time.
     * @param {number} after
     * @param {number[]} also
     */
    async *posts(after, also) {
      for (let last = 0; ;) {
        const page = `AND ID > ${last} ORDER BY ID LIMIT ${PAGE_SIZE}`;
        const rows = await query(`SELECT * ${wanted(after, also)} ${page}`);
        for (const row of rows) yield toPost(row, siteUrls);
        if (rows.length < PAGE_SIZE) return;
        last = Number(rows[PAGE_SIZE - 1].ID);
      }
    },
  };
}

module.exports = { openWordPress };
