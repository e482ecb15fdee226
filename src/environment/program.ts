import { DISABLED_RULES } from '../options/planner.ts';
import { BATCH_PROGRAM } from '../rules/batch/program.ts';
import { STREAMING_PROGRAM } from '../rules/streaming/program.ts';
import { type Program, rulesOfPhase } from '../search/program.ts';
import { memoize } from '../support/cache.ts';
import { fail } from '../support/error.ts';
import { didYouMean } from '../support/suggest.ts';
import { extendProgram } from './extensions/extend.ts';
import type { Extension } from './extensions/extension.ts';
import { isBatch, type Session } from './session.ts';

const BUILT_IN = { batch: BATCH_PROGRAM, streaming: STREAMING_PROGRAM };
const REORDER_JOINS = 'ReorderJoins';

type Named = { readonly name: string; readonly isRequired?: boolean };

const extendedFor = (mode: keyof typeof BUILT_IN): ((extensions: readonly Extension[]) => Program) =>
  memoize((extensions) => extensions.reduce((base, extension) => extendProgram(base, extension, mode), BUILT_IN[mode]));

const EXTENDED = { batch: extendedFor('batch'), streaming: extendedFor('streaming') };

/** The built-in program for the session's mode, as its extensions and options change it. */
export function programOf(session: Session): Program {
  const { extensions, options } = session;
  const mode = isBatch(session) ? 'batch' : 'streaming';
  const program = extensions ? EXTENDED[mode](extensions) : BUILT_IN[mode];
  const disabled = options.get(DISABLED_RULES);
  if (disabled.length === 0) return program;

  // The rewriter leaves out disabled rewrites itself. Of the implementations, only the added ones are optional.
  const added = (extensions ?? []).flatMap(({ implementations = [] }) => implementations);
  const off = disabled.filter((name) => added.some((each) => each.name === name));
  checkNames(disabled, [
    ...[program, ...Object.values(BUILT_IN)].flatMap(rewritesOf),
    ...added,
    { name: REORDER_JOINS },
  ]);
  return {
    ...program,
    joinEnumerator: disabled.includes(REORDER_JOINS) ? undefined : program.joinEnumerator,
    implementations: program.implementations.filter((each) => !off.includes(each.name)),
  };
}

const rewritesOf = ({ phases, explorations }: Program): Named[] => [...phases.flatMap(rulesOfPhase), ...explorations];

/** An experiment that misspelt a name would measure nothing, and not know. */
function checkNames(disabled: readonly string[], rules: readonly Named[]): void {
  for (const name of disabled) {
    const rule = rules.find((each) => each.name === name);
    if (rule && !rule.isRequired) continue;
    const fault = rule ? 'which some queries need' : 'and there is no such rule';
    const hint = rule
      ? undefined
      : didYouMean(
          name,
          rules.map((each) => each.name),
        );
    fail('INVALID_OPTION', `'${DISABLED_RULES.key}' names ${name}, ${fault}`, undefined, hint);
  }
}
