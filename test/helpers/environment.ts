import * as assert from 'uvu/assert';
import { type EnvironmentSettings, ScoriaError, TableEnvironment } from '../../src/index.ts';

/** An environment in which a script has run. Unlike the product's, its default mode is batch. */
export async function environment(script = '', mode: EnvironmentSettings['mode'] = 'batch') {
  const env = TableEnvironment.create({ mode });
  await env.executeScript(script);
  return env;
}

/** The rows of a script's last statement. */
export async function rowsOf(env: TableEnvironment, script: string) {
  return (await env.executeScript(script)).at(-1)?.rows;
}

/** The physical plan from the text of an EXPLAIN, with its advice. */
export const physicalSection = (explained: string) =>
  /^== Optimized Physical Plan.*\n([\s\S]*?)\n+== /m.exec(explained)?.[1] ?? explained;

/** The ScoriaError that an action must end in. */
export async function errorOf(action: () => unknown): Promise<ScoriaError> {
  try {
    await action();
  } catch (error) {
    if (error instanceof ScoriaError) return error;
    throw error;
  }
  throw new assert.Assertion({ message: `expected an error from ${action}`, operator: 'throws' });
}
