import type { Control } from '../../environment/engine.ts';

export interface FlinkSettings {
  /** The URL of the SQL Gateway's REST endpoint. A user and password in it are sent as Basic authentication. */
  readonly gateway: string;
  /** Sent with every request, for a proxy in front of the gateway. */
  readonly headers?: Readonly<Record<string, string>>;
  /** Statements in Flink's SQL that prepare each session there: ADD JAR, CREATE CATALOG, CREATE FUNCTION. */
  readonly init?: string;
  /** How many milliseconds a statement may take before it is cancelled. By default, any number. */
  readonly timeout?: number;
  /** How many milliseconds to wait for the answer to one request. By default, 30,000. */
  readonly requestTimeout?: number;
}

export interface ImportSettings extends Control {
  readonly catalog: string;
  readonly database: string;
  /** By default, all. */
  readonly tables?: readonly string[];
}
