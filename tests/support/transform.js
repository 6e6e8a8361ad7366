// jest loads this file itself, before any transform exists, so it is CommonJS.
const path = require('node:path');
const { transformSync } = require('esbuild');

module.exports = {
  process(source, file) {
    const extension = path.extname(file).slice(1);
    return transformSync(source, {
      loader: extension.startsWith('ts') ? extension : 'js',
      format: 'cjs',
      target: 'node20',
      jsx: 'automatic',
      // jest's sandbox has no `import()`.
      supported: { 'dynamic-import': false },
      sourcefile: file,
      sourcemap: 'inline',
    });
  },
};
