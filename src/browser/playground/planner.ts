import type { Draft, Report } from './protocol.ts';

/** Filled in by the build. Keeping the worker in the page lets the playground run from a file as well as a server. */
declare const WORKER_SOURCE: string;

/** How long a newer draft waits for work on an older one, before that work is thrown away. */
const PATIENCE_MILLIS = 1500;

/** How long any draft may take. */
const LIMIT_SECONDS = 30;

/** Has the worker report on the latest draft. Drafts that are overtaken get no report. */
export class Planner {
  private readonly url = URL.createObjectURL(new Blob([WORKER_SOURCE], { type: 'text/javascript' }));
  private worker?: Worker;
  private isBusy = false;
  private waiting?: Draft;
  private deadline?: ReturnType<typeof setTimeout>;

  constructor(private readonly onReport: (report: Report) => void) {}

  submit(draft: Draft): void {
    const isFirstToWait = this.isBusy && !this.waiting;
    this.waiting = draft;
    if (!this.isBusy) this.sendNext();
    else if (isFirstToWait) this.stopAfter(PATIENCE_MILLIS);
  }

  private sendNext(): void {
    this.worker ??= this.start();
    this.worker.postMessage(this.waiting);
    [this.isBusy, this.waiting] = [true, undefined];
    this.stopAfter(LIMIT_SECONDS * 1000);
  }

  private start(): Worker {
    const worker = new Worker(this.url);
    worker.onmessage = ({ data }: MessageEvent<Report>) => this.finish(data);
    worker.onerror = ({ message = 'the optimizer could not start' }) => this.finish(failure('INTERNAL', message));
    return worker;
  }

  private stopAfter(millis: number): void {
    clearTimeout(this.deadline);
    this.deadline = setTimeout(() => {
      this.worker?.terminate();
      this.worker = undefined;
      this.finish(failure('LIMIT_EXCEEDED', `the script was stopped after ${LIMIT_SECONDS} seconds`));
    }, millis);
  }

  private finish(report: Report): void {
    clearTimeout(this.deadline);
    this.isBusy = false;
    if (this.waiting) this.sendNext();
    else this.onReport(report);
  }
}

function failure(code: string, message: string): Report {
  return { plans: [], problems: [{ document: 'sql', severity: 'error', code, message, from: 0, to: 0 }] };
}
