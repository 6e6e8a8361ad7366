// Plain JavaScript, because it runs in a fresh clone, before anything is installed.
const { execFileSync } = require('node:child_process');
const { existsSync, readFileSync } = require('node:fs');
const path = require('node:path');

const NPM_CI = ['ci', '--include=dev', '--no-audit', '--no-fund', '--loglevel=error'];

/**
 * @param {string} file
 * @returns {Record<string, { version?: string, optional?: boolean }>}
 */
function lockedPackages(file) {
  return existsSync(file) ? JSON.parse(readFileSync(file, 'utf8')).packages : {};
}

/**
 * Compares the lock file with npm's own record of what it installed.
 * @param {string} folder
 */
function isInstalled(folder) {
  const installed = lockedPackages(path.join(folder, 'node_modules', '.package-lock.json'));
  return Object.entries(lockedPackages(path.join(folder, 'package-lock.json'))).every(
    ([name, { version, optional }]) => !name || optional || installed[name]?.version === version,
  );
}

module.exports = { isInstalled, NPM_CI };

// `node scripts/install.js [folder…]`; the root by default.
if (require.main === module) {
  for (const name of process.argv.length > 2 ? process.argv.slice(2) : ['.']) {
    const cwd = path.resolve(__dirname, '..', name);
    if (isInstalled(cwd)) continue;
    console.log(`Installing packages in ${cwd}`);
    execFileSync('npm', NPM_CI, { cwd, stdio: 'inherit' });
  }
}
