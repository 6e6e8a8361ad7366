import { randomBytes } from 'node:crypto';
import { isProcessGone, PROCESS_TAG } from '../sdk/workspace';

const working = new Set<string>();

/** A name for one save or deletion, which answers for its rows until it is released. */
export function newOwner(): string {
  const owner = `${PROCESS_TAG}:${randomBytes(6).toString('hex')}`;
  working.add(owner);
  return owner;
}

export const releaseOwner = (owner: string): void => void working.delete(owner);

/** Of a process on another machine, the only sign of death is `patienceMs` of silence. */
export function hasLeft(owner: string, lastSeen: Date | string, patienceMs: number): boolean {
  const [tag] = owner.split(':');
  if (tag === PROCESS_TAG) return !working.has(owner);
  return isProcessGone(tag) || Date.now() - new Date(lastSeen).getTime() > patienceMs;
}
