import qs from 'qs';

/** Gives `{ status, headers, body }` whatever the status. A JSON body is parsed. */
export async function request(method, url, { query, body, token, headers } = {}) {
  const response = await fetch(
    url + qs.stringify(query, { addQueryPrefix: true, skipNulls: true }),
    {
      method,
      headers: {
        ...(body !== undefined && { 'Content-Type': 'application/json' }),
        ...(token && { Authorization: `Bearer ${token}` }),
        ...headers,
      },
      body: JSON.stringify(body),
    },
  );
  const text = await response.text();
  const isJson = text && response.headers.get('content-type')?.includes('json');
  return {
    status: response.status,
    headers: response.headers,
    body: isJson ? JSON.parse(text) : text,
  };
}

/** Gives the body, or throws an error with `status`, `body` and Strapi's `details`. */
export async function succeed(pending) {
  const { status, body } = await pending;
  if (status < 400) return body;
  const error = new Error(`HTTP ${status}: ${JSON.stringify(body).slice(0, 2000)}`);
  throw Object.assign(error, { status, body, details: body?.error?.details });
}
