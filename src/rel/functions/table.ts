import { fail, unsupported } from '../../support/error.ts';
import type { Span } from '../../support/source.ts';
import { didYouMean } from '../../support/suggest.ts';
import { ALIASES, MISSING_FUNCTIONS, TOPICS } from './built-in.ts';
import type { SqlFunction } from './function.ts';

/** The functions that SQL can call by name, whatever its case. It is immutable: `with` gives a fork. */
export class FunctionTable {
  constructor(private readonly byName: ReadonlyMap<string, SqlFunction>) {}

  lookup(name: string): SqlFunction | undefined {
    return this.byName.get(name.toUpperCase());
  }

  /** Like `lookup`, but a name that is not there is an error. */
  require(name: string, span?: Span): SqlFunction {
    const found = this.lookup(name);
    if (found) return found;
    if (MISSING_FUNCTIONS.includes(name.toUpperCase())) unsupported(`the function ${name.toUpperCase()}`, span);
    fail('NOT_FOUND', `there is no function '${name}'`, span, didYouMean(name, this.names));
  }

  /** A function that is added hides any other of its name. */
  with(...functions: SqlFunction[]): FunctionTable {
    return new FunctionTable(new Map([...this.byName, ...functions.map(entryOf)]));
  }

  without(name: string): FunctionTable {
    return new FunctionTable(new Map([...this.byName].filter(([other]) => other !== name.toUpperCase())));
  }

  /** In capitals and in order, operators aside. */
  get names(): string[] {
    return [...this.byName.keys()].filter((name) => /^\w+$/.test(name)).sort();
  }
}

const entryOf = (fn: SqlFunction): [string, SqlFunction] => [fn.name.toUpperCase(), fn];

/** An operator is there under its name too: '=', '||', 'IS NOT NULL'. '+' and '-' are the binary ones. */
export const BUILT_IN_FUNCTIONS = new FunctionTable(
  new Map([...Object.values(TOPICS).flat().map(entryOf), ...Object.entries(ALIASES)]),
);
