import { createHash, randomBytes } from 'node:crypto';
import { lstat, mkdtemp, readdir, rm } from 'node:fs/promises';
import { hostname, tmpdir } from 'node:os';
import { join } from 'node:path';
import { because } from '../../../contracts/reasons';
import { systemCode, VerstkaError } from './errors';

const DISK_CODES = ['ENOSPC', 'EDQUOT', 'EROFS', 'EIO', 'EFBIG', 'ENOENT', 'EACCES'];
const DAY_MS = 24 * 60 * 60 * 1000;
const TAG = /^([0-9a-f]{8})-([1-9]\d*)-([0-9a-f]{6})$/;
/** Narrower than the prefix, so that a folder such as `verstka-notes` is never swept. */
const WORKSPACE = /^verstka-([0-9a-f]{8}-\d+-[0-9a-f]{6})-\w{6}$/;

const HOST = createHash('sha256').update(hostname()).digest('hex').slice(0, 8);

// A process can load this module twice, in the plugin and in the SDK. Both need the same tag, or
// each would take the other for a dead process whose pid was reused.
const shared = process as unknown as Record<symbol, string | undefined>;
const RUN = (shared[Symbol.for('verstka.run')] ??= randomBytes(3).toString('hex'));

export const PROCESS_TAG = `${HOST}-${process.pid}-${RUN}`;

/** True only when it is certain. A process on another host cannot be seen from here. */
export function isProcessGone(tag: string): boolean {
  const [, host, pid, run] = TAG.exec(tag) ?? [];
  if (host !== HOST) return false;
  if (Number(pid) === process.pid) return run !== RUN;
  try {
    // Signal 0 only asks whether the process exists.
    process.kill(Number(pid), 0);
    return false;
  } catch (error) {
    return systemCode(error) === 'ESRCH';
  }
}

/** Names a failure of the temporary folder's disk; undefined for any other error. */
export function diskError(cause: unknown): VerstkaError | undefined {
  const code = systemCode(cause);
  if (!code || !DISK_CODES.includes(code)) return undefined;
  return new VerstkaError(because('disk_failed', { cause: code }), { cause });
}

/** A folder that cannot be removed now must not fail a finished save; a later sweep gets it. */
function remove(folder: string): Promise<void> {
  return rm(folder, { recursive: true, force: true, maxRetries: 2 }).catch(() => undefined);
}

/** Runs `work` with a private temporary folder, which is gone when the promise settles, or once `work` removes it. */
export async function withWorkspace<Result>(
  work: (folder: string, remove: () => Promise<void>) => Promise<Result>,
): Promise<Result> {
  const folder = await mkdtemp(join(tmpdir(), `verstka-${PROCESS_TAG}-`)).catch((error) => {
    throw diskError(error) ?? error;
  });
  let removing: Promise<void> | undefined;
  const removeOnce = () => (removing ??= remove(folder));
  try {
    return await work(folder, removeOnce);
  } finally {
    await removeOnce();
  }
}

/** Removes the temporary folders of killed processes, and any older than a day. */
export async function sweepWorkspaces(): Promise<void> {
  const root = tmpdir();
  for (const name of await readdir(root).catch(() => [])) {
    const tag = WORKSPACE.exec(name)?.[1];
    if (!tag) continue;
    const folder = join(root, name);
    const stats = await lstat(folder).catch(() => undefined);
    if (stats?.isDirectory() && (isProcessGone(tag) || Date.now() - stats.mtimeMs > DAY_MS)) {
      await remove(folder);
    }
  }
}
