import { spawnSync } from 'node:child_process';
import { mkdirSync, readdirSync, utimesSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { basename, join } from 'node:path';
import {
  isProcessGone,
  PROCESS_TAG,
  sweepWorkspaces,
  withWorkspace,
} from '../../../server/src/sdk/workspace';
import { useTempRoot } from './support';

const root = useTempRoot();
const [host, , run] = PROCESS_TAG.split('-');
const other = (hex) => hex.replace(/./, (digit) => (digit === '0' ? '1' : '0'));
const deadPid = spawnSync(process.execPath, ['--version']).pid;
const tags = {
  dead: `${host}-${deadPid}-${run}`,
  alive: `${host}-${process.ppid}-${other(run)}`,
  restarted: `${host}-${process.pid}-${other(run)}`,
  elsewhere: `${other(host)}-${deadPid}-${run}`,
};

test('a process is gone only when that is certain', () => {
  const all = [PROCESS_TAG, ...Object.values(tags), '', `${host}-0-${run}`];
  expect(all.filter(isProcessGone)).toEqual([tags.dead, tags.restarted]);
});

test('two copies of the module in one process share a tag', async () => {
  await jest.isolateModulesAsync(async () => {
    expect((await import('../../../server/src/sdk/workspace')).PROCESS_TAG).toBe(PROCESS_TAG);
  });
});

test('an unusable temporary directory is named as the cause', async () => {
  tmpdir.mockReturnValueOnce(join(root, 'missing'));
  await expect(withWorkspace(jest.fn())).rejects.toThrow('write a temporary file (ENOENT)');
});

test('a sweep removes abandoned workspaces and nothing else', async () => {
  const make = (name, hoursOld) => {
    const time = Date.now() / 1000 - hoursOld * 3600;
    mkdirSync(join(root, name));
    writeFileSync(join(root, name, 'archive.zip'), '');
    utimesSync(join(root, name), time, time);
    return name;
  };
  make(`verstka-${tags.dead}-aaaaaa`, 0);
  make(`verstka-${tags.elsewhere}-aaaaaa`, 25);
  const kept = [
    make(`verstka-${tags.alive}-aaaaaa`, 23),
    make(`verstka-${tags.elsewhere}-bbbbbb`, 23),
    make('verstka-notes', 100),
  ];
  await withWorkspace(async (inUse) => {
    await sweepWorkspaces();
    expect(readdirSync(root).sort()).toEqual([...kept, basename(inUse)].sort());
  });
  expect(readdirSync(root).sort()).toEqual(kept.sort());
});
