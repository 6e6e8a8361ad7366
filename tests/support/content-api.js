import { uid } from './admin-client';
import { request, succeed } from './http';

/** Turns Strapi 4's `data` and `attributes` wrappers into Strapi 5's flat shape. */
function flatten(value) {
  if (Array.isArray(value)) return value.map(flatten);
  if (typeof value !== 'object' || value === null) return value;
  if (Object.keys(value).join() === 'data') return flatten(value.data);
  const { attributes, ...rest } = value;
  const fields = {
    ...rest,
    ...(attributes && 'id' in rest && { documentId: String(rest.id) }),
    ...attributes,
  };
  return Object.fromEntries(Object.entries(fields).map(([key, item]) => [key, flatten(item)]));
}

/** REST and GraphQL, as the public or as the holder of a token. Results have Strapi 5's shape. */
export class ContentApi {
  #site;
  #token;

  constructor(site, token) {
    this.#site = site;
    this.#token = token;
  }

  /** `path` is below the REST prefix. */
  request(method, path, options) {
    return request(method, this.#site.apiUrl + path, { token: this.#token, ...options });
  }

  /** Null when there is no such entry. `status: 'draft'` works on both majors. */
  read(entry, query) {
    return this.#rest('GET', entry, query).catch((error) => {
      if (error.status === 404) return null;
      throw error;
    });
  }

  list(type, query) {
    return this.#rest('GET', { contentType: uid(type) }, query);
  }

  update(entry, data, query) {
    return this.#rest('PUT', entry, query, { data });
  }

  /** Throws on GraphQL errors. */
  async graphql(query, variables) {
    const options = { token: this.#token, body: { query, variables } };
    const { data, errors } = await succeed(request('POST', `${this.#site.url}/graphql`, options));
    if (errors) throw Object.assign(new Error(JSON.stringify(errors)), { errors });
    return flatten(data);
  }

  /** The selection for a relation or a media field. */
  relation(name, selection) {
    return this.#site.major === 5
      ? `${name} { ${selection} }`
      : `${name} { data { attributes { ${selection} } } }`;
  }

  /** The published entry. */
  async readGraphql(entry, selection) {
    const id = `${this.#site.major === 5 ? 'documentId' : 'id'}: "${entry.documentId}"`;
    const args = [
      !this.#site.isSingleType(entry) && id,
      entry.locale && `locale: "${entry.locale}"`,
    ].filter(Boolean);
    const { singularName } = this.#site.schema(entry).info;
    const root = args.length > 0 ? `${singularName}(${args.join(', ')})` : singularName;
    return (await this.graphql(`{ entry: ${this.relation(root, selection)} }`)).entry;
  }

  async #rest(method, entry, { status, ...query } = {}, body) {
    const { singularName, pluralName } = this.#site.schema(entry).info;
    const path = this.#site.isSingleType(entry) ? [singularName] : [pluralName, entry.documentId];
    const version =
      this.#site.major === 5
        ? { status }
        : { publicationState: status === 'draft' ? 'preview' : null };
    const options = { query: { locale: entry.locale, ...version, ...query }, body };
    return flatten(
      (await succeed(this.request(method, `/${path.filter(Boolean).join('/')}`, options))).data,
    );
  }
}
