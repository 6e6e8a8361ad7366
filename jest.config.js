const project = (name, options) => ({
  displayName: name,
  roots: ['<rootDir>/tests'],
  testMatch: [`<rootDir>/tests/${name}/**/*.test.js`],
  transform: { '\\.(js|tsx?)$': '<rootDir>/tests/support/transform.js' },
  // TypeScript first: `strapi-server` means the source, not the file that Strapi 4 loads.
  moduleFileExtensions: ['ts', 'tsx', 'js', 'json'],
  ...options,
});

module.exports = {
  projects: [project('unit'), project('integration'), project('browser')],
};
