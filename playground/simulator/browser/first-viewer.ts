/** The first editor's api.js. It lists the options of every `enable` call on the root element. */
const calls: unknown[] = [];

const api = {
  Article: {
    enable(options: unknown): void {
      calls.push(options);
      document.documentElement.dataset.vmsEnabled = JSON.stringify(calls);
    },
  },
};

(window as { onVMSAPIReady?(ready: typeof api): void }).onVMSAPIReady?.(api);

export {};
