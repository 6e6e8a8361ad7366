import { parentPort, Worker } from 'node:worker_threads';

interface Request<Input> {
  id: number;
  input: Input;
}

interface Reply<Output> {
  id: number;
  output: Output;
}

interface Waiting<Output> {
  resolve(output: Output): void;
  reject(error: unknown): void;
}

/** Runs the work of one file in a thread, which starts when first needed and again after a failure. */
export class Thread<Input, Output> {
  private running?: { worker: Worker; waiting: Map<number, Waiting<Output>> };
  private requests = 0;

  /** `file` calls `serve`. */
  constructor(private readonly file: string) {}

  run(input: Input, transferred: ArrayBuffer[] = []): Promise<Output> {
    return new Promise((resolve, reject) => {
      const { worker, waiting } = (this.running ??= this.start());
      const id = (this.requests += 1);
      worker.postMessage({ id, input } satisfies Request<Input>, transferred);
      waiting.set(id, { resolve, reject });
      worker.ref();
    });
  }

  private start(): NonNullable<typeof this.running> {
    // The app's preloads and NODE_OPTIONS, such as a tracer's, are not meant for this thread.
    const worker = new Worker(this.file, { execArgv: [], env: {} });
    const waiting = new Map<number, Waiting<Output>>();
    worker.on('message', ({ id, output }: Reply<Output>) => {
      waiting.get(id)?.resolve(output);
      waiting.delete(id);
      // At rest it must not keep a script from ending.
      if (waiting.size === 0) worker.unref();
    });
    const fail = (error: unknown): void => {
      if (this.running?.worker === worker) this.running = undefined;
      for (const { reject } of waiting.values()) reject(error);
    };
    worker.on('error', fail);
    worker.on('exit', (code) => fail(new Error(`The thread ended with code ${code}.`)));
    return { worker, waiting };
  }
}

/** The thread's side. Requests overlap, and an error ends the thread and fails them all. */
export function serve<Input, Output>(
  work: (input: Input) => Promise<{ output: Output; transferred: ArrayBuffer[] }>,
): void {
  parentPort?.on('message', async ({ id, input }: Request<Input>) => {
    const { output, transferred } = await work(input);
    parentPort?.postMessage({ id, output } satisfies Reply<Output>, transferred);
  });
}
