import { setPermissions } from '../../playground/harness/seed';
import { request, succeed } from './http';
import { pluginRoutes } from './plugin-routes';

const NOT_SENT = ['id', 'documentId', 'locale', 'localizations', 'status', 'publishedAt'].concat([
  'createdAt',
  'createdBy',
  'updatedAt',
  'updatedBy',
]);

export const uid = (type) => (type.includes('::') ? type : `api::${type}.${type}`);

/** Sends a form back as the panel does: without system fields, and with relations untouched. */
function toRequestBody(form) {
  const isRelationCount = (value) => Object.keys(value ?? {}).join() === 'count';
  const fields = Object.entries(form).filter(([name]) => !NOT_SENT.includes(name));
  return Object.fromEntries(
    fields.map(([name, value]) => [
      name,
      typeof value === 'object' && isRelationCount(value) ? { connect: [], disconnect: [] } : value,
    ]),
  );
}

/**
 * One logged-in admin, on either major. An entry is `{ contentType, documentId, locale? }`, so
 * `{ ...entry, field }` is a target of the plugin's routes.
 */
export class AdminClient {
  constructor(site, account, instance = site.app.main) {
    Object.assign(this, account);
    // Not enumerable, so that a failed assertion does not print the whole app.
    Object.defineProperties(this, { site: { value: site }, instance: { value: instance } });
    this.verstka = pluginRoutes((...args) => succeed(this.request(...args)));
  }

  /** The same admin, talking to another process of the app. */
  on(instance) {
    return new AdminClient(this.site, { ...this }, instance);
  }

  request(method, path, options) {
    return request(method, this.instance.url + path, { token: this.token, ...options });
  }

  setPermissions(permissions) {
    return setPermissions(this.instance, this.roleId, permissions);
  }

  /** Presses "Edit in Verstka", and gives the simulator's session. */
  async open(target, field = target.field ?? 'body') {
    const { url } = await this.verstka.openSession({ ...target, field });
    return this.site.simulator.session(url);
  }

  /** For a single type, this also updates the entry that exists. */
  async create(type, data = {}, { locale, ...query } = {}) {
    const entry = { contentType: uid(type), locale };
    const method = this.site.isSingleType(entry) ? 'PUT' : 'POST';
    return this.#toEntry(entry, await this.#call(method, entry, '', data, query));
  }

  async addLocale(entry, locale, data = {}) {
    if (this.site.major === 4) {
      return this.create(entry.contentType, data, { locale, relatedEntityId: entry.documentId });
    }
    return this.#toEntry(entry, await this.save({ ...entry, locale }, data));
  }

  /** What the edit view loads. `status: 'published'` is Strapi 5's other tab. */
  form(entry, query) {
    return this.#call('GET', entry, '', undefined, query);
  }

  save(entry, data) {
    return this.#call('PUT', entry, '', data);
  }

  /** Like Strapi 5's button, it sends the whole form, by default a fresh one. */
  async publish(entry, data) {
    if (this.site.major === 5) {
      return this.#call('POST', entry, '/actions/publish', data ?? (await this.form(entry)));
    }
    const form = await (data ? this.save(entry, data) : this.form(entry));
    return form.publishedAt ? form : this.#call('POST', entry, '/actions/publish', {});
  }

  unpublish(entry) {
    return this.#call('POST', entry, '/actions/unpublish', {});
  }

  /** Strapi 5 only. */
  discard(entry) {
    return this.#call('POST', entry, '/actions/discard', {});
  }

  /** With `data`, the Duplicate form; without, the list's one-click copy where Strapi allows it. */
  async clone(entry, data) {
    const { documentId, ...type } = entry;
    const path = `/${data ? 'clone' : 'auto-clone'}/${documentId}`;
    return this.#toEntry(entry, await this.#call('POST', type, path, data ?? {}));
  }

  delete(entry) {
    return this.#call('DELETE', entry, '');
  }

  bulkPublish(entries) {
    const [{ contentType, locale }] = entries;
    const ids = entries.map(({ documentId }) => documentId);
    const body = this.site.major === 5 ? { documentIds: ids } : { ids: ids.map(Number) };
    return this.#call('POST', { contentType, locale }, '/actions/bulkPublish', body);
  }

  async #call(method, entry, suffix, data, query) {
    const { contentType, documentId, locale } = entry;
    const path = this.site.isSingleType(entry)
      ? `single-types/${contentType}`
      : ['collection-types', contentType, documentId].filter(Boolean).join('/');
    const options = { query: { locale, ...query }, body: data && toRequestBody(data) };
    const body = await succeed(this.request(method, `/content-manager/${path}${suffix}`, options));
    return this.site.major === 5 ? (body.data ?? body) : body;
  }

  #toEntry({ contentType }, { id, documentId = String(id), locale }) {
    return { contentType, documentId, ...(locale && { locale }) };
  }
}
