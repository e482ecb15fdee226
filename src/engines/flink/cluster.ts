import type { Control } from '../../environment/engine.ts';
import type { Options } from '../../options/option.ts';
import { LOCAL_TIME_ZONE, OPTIONS_HINTS } from '../../options/session.ts';
import { splitStatements } from '../../sql/parse.ts';
import { checkCancelled } from '../../support/cancel.ts';
import { fail, ScoriaError } from '../../support/error.ts';
import { secretsIn, secretsInSql } from '../../support/secrets.ts';
import { textOf } from '../../support/source.ts';
import { quoteText } from '../../support/text.ts';
import { faultOf } from './faults.ts';
import { Gateway, Refusal } from './gateway.ts';
import { type Fields, handleOf, Operation, TIDY_MILLIS, tidy } from './operation.ts';
import type { FlinkSettings } from './settings.ts';

/** Submits a statement to a session, once, and waits for its rows. */
export type Execute = (statement: string) => Promise<Fields[]>;

export interface Work extends Control {
  /** As progress names it. */
  readonly task: string;
  readonly properties: Readonly<Record<string, string>>;
}

/** The user's settings, but for those that would change the meaning of the exported SQL or undo its plan. */
export const batchProperties = (options: Options): Record<string, string> => ({
  'table.sql-dialect': 'default',
  ...options.entries.filter((_, key) => !key.startsWith('scoria.')).toObject(),
  [LOCAL_TIME_ZONE.key]: options.get(LOCAL_TIME_ZONE),
  [OPTIONS_HINTS.key]: String(options.get(OPTIONS_HINTS)),
  'execution.runtime-mode': 'batch',
  // Or an INSERT would return as soon as its job had started.
  'table.dml-sync': 'true',
  // The exported SQL fails by a CAST where it must, and has done some casts already.
  'table.exec.legacy-cast-behaviour': 'DISABLED',
  'table.optimizer.join-reorder-enabled': 'false',
  'table.optimizer.distinct-agg.split.enabled': 'false',
});

/** The most that a timer can wait. */
const MAX_MILLIS = 2 ** 31 - 1;

/** Gives each piece of work a session of its own, so that none expires between statements or keeps a stale table. */
export class Cluster {
  readonly #gateway: Gateway;
  readonly #init: readonly string[];
  readonly #timeout?: number;

  constructor(settings: FlinkSettings) {
    const { init = '', timeout, requestTimeout } = settings;
    if ([timeout, requestTimeout].some((millis) => millis !== undefined && !(millis > 0 && millis <= MAX_MILLIS)))
      fail('USAGE', 'a time-out must be a positive number of milliseconds, and less than 24 days');
    this.#gateway = new Gateway(settings);
    this.#init = splitStatements({ text: init }).map(textOf);
    this.#timeout = timeout;
  }

  async inSession<T>(work: Work, use: (execute: Execute) => Promise<T>): Promise<T> {
    const { task, properties, signal, onProgress } = work;
    const report = (): void => onProgress?.({ task });
    report();
    checkCancelled(signal);
    const stop = new AbortController();
    const cancel = (): void => stop.abort(new ScoriaError('CANCELLED', 'the statement was cancelled'));
    const timer = this.#timeout && setTimeout(() => stop.abort(this.#lateness()), this.#timeout);
    signal?.addEventListener('abort', cancel);
    const secrets = new Set(Object.entries(properties).flatMap(([key, value]) => secretsIn(key, value)));
    const explained = (error: unknown): unknown =>
      stop.signal.aborted ? stop.signal.reason : error instanceof Refusal ? faultOf(error, secrets) : error;
    let session: string | undefined;
    const execute: Execute = (statement) => {
      for (const secret of secretsInSql(statement)) secrets.add(secret);
      return this.#execute(`${session}`, statement, stop.signal, report).catch((error) =>
        Promise.reject(explained(error)),
      );
    };
    try {
      session = await this.#open(properties, stop.signal);
      for (const statement of this.#preparation(properties)) await execute(statement);
      return await use(execute);
    } catch (error) {
      throw error instanceof ScoriaError && session ? error : explained(error);
    } finally {
      clearTimeout(timer);
      signal?.removeEventListener('abort', cancel);
      if (session) await tidy(this.#gateway, 'DELETE', session);
    }
  }

  /**
   * `init`, and then whatever it may have SET or RESET is set again. Sending the properties with each statement would
   * not do: the gateway writes results in the session's time zone.
   */
  #preparation(properties: Work['properties']): readonly string[] {
    if (!this.#init.some((statement) => /^(RE)?SET\b|^BEGIN\b/i.test(statement))) return this.#init;
    const settings = Object.entries(properties).map((entry) => `SET ${entry.map(quoteText).join(' = ')}`);
    return [...this.#init, ...settings];
  }

  /** Once stopped, it still waits a little for the handle, without which the session could not be closed. */
  async #open(properties: Work['properties'], stopped: AbortSignal): Promise<string> {
    const late = new AbortController();
    stopped.addEventListener('abort', () => setTimeout(() => late.abort(), TIDY_MILLIS).unref());
    const body = { sessionName: 'scoria', properties };
    const { sessionHandle } = await this.#gateway.send({
      method: 'POST',
      path: '/sessions',
      body,
      signal: late.signal,
    });
    return `/sessions/${handleOf(sessionHandle, this.#gateway)}`;
  }

  async #execute(session: string, statement: string, signal: AbortSignal, onPage: () => void): Promise<Fields[]> {
    const gateway = this.#gateway;
    signal.throwIfAborted();
    const taken = await gateway.send({ method: 'POST', path: `${session}/statements`, body: { statement }, signal });
    const operation = new Operation(
      gateway,
      `${session}/operations/${handleOf(taken.operationHandle, gateway)}`,
      signal,
    );
    let failure: unknown;
    try {
      return await operation.rows(onPage);
    } catch (error) {
      failure = error;
      throw error;
    } finally {
      await operation.end(failure);
    }
  }

  #lateness(): ScoriaError {
    return new ScoriaError('IO', `Flink has not finished in ${Number(this.#timeout) / 1000} s, and was told to stop`);
  }
}
