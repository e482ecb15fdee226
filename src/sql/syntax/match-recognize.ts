import type { Expression } from './expressions.ts';
import type { Identifier, Located } from './names.ts';
import type { Alias, SortItem, TableRef } from './queries.ts';

export interface MatchRecognize extends Located {
  readonly kind: 'MatchRecognize';
  readonly input: TableRef;
  readonly partitionBy: readonly Expression[];
  readonly orderBy: readonly SortItem[];
  readonly measures: readonly NamedExpression[];
  readonly rowsPerMatch?: 'ONE' | 'ALL';
  readonly afterMatch?: AfterMatch;
  readonly pattern: RowPattern;
  /** `^` before the pattern. */
  readonly anchoredAtStart: boolean;
  /** `$` after the pattern. */
  readonly anchoredAtEnd: boolean;
  readonly within?: Expression;
  readonly subsets: readonly PatternSubset[];
  readonly definitions: readonly NamedExpression[];
  readonly alias?: Alias;
}

/** A measure, or the definition of a pattern variable. `A.*` in `COUNT(A.*)` is a `Name` whose last part is `*`. */
export interface NamedExpression extends Located {
  readonly name: Identifier;
  readonly expression: Expression;
}

export interface PatternSubset extends Located {
  readonly name: Identifier;
  readonly variables: readonly Identifier[];
}

/** SKIP TO v is SKIP TO LAST v. */
export type AfterMatch =
  | (Located & { readonly kind: 'TO NEXT ROW' | 'PAST LAST ROW' })
  | (Located & { readonly kind: 'TO FIRST' | 'TO LAST'; readonly variable: Identifier });

export type RowPattern = PatternVariable | PatternList | PatternRepeat | PatternExclusion;

export interface PatternVariable extends Located {
  readonly kind: 'PatternVariable';
  readonly name: Identifier;
}

export interface PatternList extends Located {
  readonly kind: 'PatternSequence' | 'PatternAlternatives' | 'PatternPermutation';
  readonly items: readonly RowPattern[];
}

/** `*`, `+`, `?` or `{min,max}`. */
export interface PatternRepeat extends Located {
  readonly kind: 'PatternRepeat';
  readonly pattern: RowPattern;
  readonly min: number;
  /** Absent when there is no bound. */
  readonly max?: number;
  readonly reluctant: boolean;
}

/** `{- pattern -}`. */
export interface PatternExclusion extends Located {
  readonly kind: 'PatternExclusion';
  readonly pattern: RowPattern;
}
