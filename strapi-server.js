// Strapi 4 ignores `exports` and loads this file by name. The source is strapi-server.ts.
module.exports = require('./dist/server.js');
