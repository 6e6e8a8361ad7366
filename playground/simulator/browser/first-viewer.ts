/** The first editor's api.js. It lists its calls on the root element: `enable`'s options, or "disable". */
const calls: unknown[] = [];

function note(call: unknown): void {
  calls.push(call);
  document.documentElement.dataset.vmsCalls = JSON.stringify(calls);
}

const api = {
  Article: {
    enable(options: unknown): void {
      note(options);
      const pictures = '[data-vms-version] img[data-src]';
      for (const image of document.querySelectorAll<HTMLImageElement>(pictures)) {
        image.src = String(image.dataset.src);
      }
    },
    disable: (): void => note('disable'),
  },
};

const page = window as { VMS_API?: typeof api; onVMSAPIReady?(ready: typeof api): void };
page.VMS_API = api;
page.onVMSAPIReady?.(api);

export {};
