import type { Control, Progress } from '../environment/engine.ts';
import type { Terminal } from './terminal.ts';

/** Quick work shows nothing. */
const QUIET_MILLIS = 500;
const CLEAR_LINE = '\r\x1b[K';

/**
 * Shows an engine's progress on a terminal, and lets Ctrl-C stop it. Ctrl-C is caught only while an engine works:
 * at other times no handler could run, and a second Ctrl-C ends the process as usual.
 */
export class Watch implements Control {
  private readonly controller = new AbortController();
  readonly signal: AbortSignal = this.controller.signal;
  private began: number | undefined;
  private isShown = false;

  constructor(private readonly terminal: Terminal) {}

  readonly onProgress = ({ task, fraction }: Progress): void => {
    const { stderr, env } = this.terminal;
    if (this.began === undefined) this.terminal.once?.('SIGINT', this.cancel);
    this.began ??= Date.now();
    const millis = Date.now() - this.began;
    if (!stderr.isTTY || env.TERM === 'dumb' || millis < QUIET_MILLIS) return;
    const share = fraction === undefined ? '' : `: ${Math.floor(100 * fraction)}%`;
    const line = `${task.replace(/\p{Cc}/gu, ' ')}${share} (${Math.round(millis / 1000)} s, Ctrl-C stops)`;
    stderr.write(CLEAR_LINE + line.slice(0, (stderr.columns || 80) - 1));
    this.isShown = true;
  };

  /** The statement is over. */
  rest(): void {
    if (this.isShown) this.terminal.stderr.write(CLEAR_LINE);
    if (this.began !== undefined) this.terminal.off?.('SIGINT', this.cancel);
    [this.began, this.isShown] = [undefined, false];
  }

  private readonly cancel = (): void => this.controller.abort();
}
