import type { Analyzer } from '../../advice/analyzer.ts';
import type { CostModel } from '../../cost/cost-model.ts';
import type { Estimator } from '../../cost/estimator.ts';
import { checkRowCounts, type KnownRowCount } from '../../cost/known-row-counts.ts';
import type { Cost } from '../../rel/physical/index.ts';
import type { Enforcer, Implementation } from '../../search/implementation.ts';
import type { Program } from '../../search/program.ts';
import type { ExpressionRule, Rule } from '../../search/rule.ts';
import { fail } from '../../support/error.ts';
import { didYouMean } from '../../support/suggest.ts';

interface CostOverrides {
  /** Undefined leaves the operator to the base model. Parts left out are 0, but for `rows`, which is the output's. */
  costOf?(...args: Parameters<CostModel['costOf']>): Partial<Cost> | undefined;
  readonly weigh?: CostModel['weigh'];
}

/** Changes to the optimizer. Each `base` is what the built-in one has become through earlier extensions. */
export interface Extension {
  /** As SET would give them. RESET comes back to these. */
  readonly options?: Readonly<Record<string, string>>;
  /** Always-good rewrites. They run to a fixpoint with the built-in ones, and are tried first. */
  readonly rules?: readonly (Rule | ExpressionRule)[];
  /** Rewrites that are only sometimes better: cost decides. */
  readonly explorations?: readonly Rule[];
  readonly implementations?: readonly Implementation[];
  readonly enforcers?: readonly Enforcer[];
  /** Any other change: to the phases, the join enumerator, the traits asked of the result. It sees the lists above. */
  program?(base: Program, mode: 'batch' | 'streaming'): Program;
  costModel?(base: CostModel): CostOverrides;
  /** Called anew for each statement. What it leaves out stays with `base`. */
  estimator?(base: Estimator): Partial<Estimator>;
  readonly rowCounts?: readonly KnownRowCount[];
  readonly analyzers?: readonly Analyzer[];
}

/** For each list, the method that its items have. */
const LISTS = {
  rules: 'apply',
  explorations: 'apply',
  implementations: 'apply',
  enforcers: 'enforce',
  analyzers: 'analyze',
};
const FUNCTIONS = ['program', 'costModel', 'estimator'];

export function checkExtension(extension: Extension): void {
  if (typeof extension !== 'object' || extension === null) fail('USAGE', 'an extension must be an object');
  const keys = [...Object.keys(LISTS), ...FUNCTIONS, 'options', 'rowCounts'];
  for (const [key, value] of Object.entries(extension)) {
    if (!keys.includes(key)) fail('USAGE', `an extension has no '${key}'`, undefined, didYouMean(key, keys));
    if (value === undefined) continue;
    if (FUNCTIONS.includes(key) && typeof value !== 'function') fail('USAGE', `'${key}' must be a function`);
    const method = Reflect.get(LISTS, key);
    const fits = (item?: Record<string, unknown>): boolean =>
      typeof item?.[method] === 'function' && (item.kind === 'implementation') === (key === 'implementations');
    if (method && !(Array.isArray(value) && value.every(fits))) fail('USAGE', `'${key}' must be an array of ${key}`);
  }
  checkRowCounts(extension.rowCounts ?? []);
}
