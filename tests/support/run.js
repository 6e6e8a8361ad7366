function choice(name, values) {
  const value = process.env[name]?.trim().toLowerCase() || values[0];
  if (!values.includes(value)) throw new Error(`${name} must be one of ${values.join(', ')}`);
  return value;
}

export const STRAPI = choice('VERSTKA_TEST_STRAPI', ['5', '4', 'newest']);
export const MAJOR = STRAPI === '4' ? 4 : 5;
export const DATABASE = choice('VERSTKA_TEST_DATABASE', ['sqlite', 'postgres', 'mariadb']);
