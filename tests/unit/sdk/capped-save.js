// Bundled and run as a process of its own by limits.test.js. It handles one callback and prints
// the answer, and it gives up as soon as it has grown by more than the given number of megabytes.
import { VerstkaClient } from '../../../server/src/sdk';

const { options, request, maxGrowth } = JSON.parse(process.argv[2]);
const baseline = process.memoryUsage.rss();

function checkMemory() {
  const growth = (process.resourceUsage().maxRSS * 1024 - baseline) / 1e6;
  if (growth > maxGrowth) throw new Error(`Memory grew by ${Math.round(growth)} MB`);
}

const handlers = {
  storage: { saveFiles: async (files) => new Map(files.map(({ name }) => [name, '/file'])) },
  contentFinalize() {},
};

setInterval(checkMemory, 20).unref();
new VerstkaClient(options).handleCallback(request, handlers).then(({ body }) => {
  checkMemory();
  process.stdout.write(body.message ?? body.rm);
});
