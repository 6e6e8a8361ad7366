import { MessageChannel } from 'node:worker_threads';

const { port1: nowhere } = new MessageChannel();
nowhere.close();

/**
 * Frees the memory behind a buffer now, and leaves every view of it empty. The collector lets
 * dozens of megabytes of used buffers pile up; one transferred to a closed port is dropped at once.
 */
export function release({ buffer }: Buffer): void {
  // A smaller one may be the pool that all of Node.js shares.
  if (buffer.byteLength > Buffer.poolSize) nowhere.postMessage(null, [buffer as ArrayBuffer]);
}
