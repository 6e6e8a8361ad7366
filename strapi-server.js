// Strapi 4 ignores `exports` and loads this file by name. The source is strapi-server.ts.
const { existsSync } = require('node:fs');
const { join } = require('node:path');

if (!existsSync(join(__dirname, 'dist', 'server.js'))) {
  throw new Error(
    'strapi-plugin-verstka was installed without being built: it has no dist folder. An install ' +
      'from a git URL builds it in a script. Install it again with scripts allowed (no ' +
      '--ignore-scripts), or install the tarball that `npm install && npm pack` makes in a clone.',
  );
}

module.exports = require('./dist/server.js');
