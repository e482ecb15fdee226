// For each analyzer: statements on which it fires, their fixes, and near misses.
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import type { TableEnvironment } from '../../src/index.ts';
import { textOf } from '../../src/support/source.ts';

interface Example {
  /** A script. Its last statement is the one that gets advice. */
  readonly sql: string;
  /** How the text at the advice's position starts. */
  readonly at: string;
  readonly says: RegExp;
  readonly kind?: 'WARNING';
  /** Statements that the fix spells out, which must clear the advice when they are run first. */
  readonly run?: RegExp;
  /** Pieces of the script, each with what the fix would have the user write in its place. */
  readonly edits?: readonly (readonly [string, string])[];
}

async function adviceFor(base: TableEnvironment, script: string, code: string) {
  const env = base.fork();
  const last = script.lastIndexOf(';') + 1;
  await env.executeScript(`SET 'scoria.advice.analyzers' = '${code}'; ${script.slice(0, last)}`);
  return env.planSql(script.slice(last)).advice.filter((advice) => advice.code === code);
}

export function examplesFor(environment: Promise<TableEnvironment>) {
  return (code: string, fires: readonly Example[], nearMisses: readonly string[]) => {
    const advise = async (script: string) => adviceFor(await environment, script, code);
    for (const { sql, at, says, kind = 'ADVICE', run, edits = [] } of fires) {
      test(`${code} fires, and its fix clears it: ${sql}`, async () => {
        const found = await advise(sql);
        assert.is(found.length, 1, found.map(({ message }) => message).join('\n') || 'no advice');
        const [advice] = found;
        assert.match(`${advice.message} ${advice.fix}`, says, `${advice.message} ${advice.fix}`);
        assert.equal([advice.kind, advice.span && textOf(advice.span).slice(0, at.length)], [kind, at]);
        const last = sql.lastIndexOf(';') + 1;
        const fixed = edits.map(([old, better]) => sql.replace(old, better));
        if (run) fixed.push(`${sql.slice(0, last)} ${run.exec(advice.fix)?.[0]}; ${sql.slice(last)}`);
        assert.ok(fixed.length > 0, 'the example has no fix');
        for (const script of fixed) assert.is((await advise(script))[0]?.message, undefined, script);
      });
    }
    for (const sql of nearMisses)
      test(`${code} is quiet: ${sql}`, async () => assert.is((await advise(sql))[0]?.message, undefined));
  };
}

/** The SET statements of a fix. */
export const SETTINGS = /SET '[^']*' = '[^']*'(; SET '[^']*' = '[^']*')*/;
