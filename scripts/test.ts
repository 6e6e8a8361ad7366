import { spawnSync } from 'node:child_process';
import { findChromium } from './chromium';

const NO_CHROMIUM = 'no Chromium was found. Install one, or set CHROMIUM_PATH.';

const hasBrowser = findChromium() !== undefined;
const isCi = !['', '0', 'false'].includes(process.env.CI?.toLowerCase() ?? '');

if (!hasBrowser && isCi) {
  console.error(`CI must run the browser tests, but ${NO_CHROMIUM}`);
  process.exit(1);
}

const args = [...process.argv.slice(2), ...(hasBrowser ? [] : ['--ignoreProjects', 'browser'])];
const jest = spawnSync(process.execPath, [require.resolve('jest/bin/jest'), ...args], {
  stdio: 'inherit',
});
if (!hasBrowser) console.warn(`\nThe browser tests were SKIPPED: ${NO_CHROMIUM}`);
process.exitCode = jest.status ?? 1;
