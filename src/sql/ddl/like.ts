import type { Catalog } from '../../catalog/catalog.ts';
import { fail } from '../../support/error.ts';
import type { Span } from '../../support/source.ts';
import type { LikeOption, TableLike } from '../syntax/index.ts';
import { type DraftColumn, draftOf, type TableDraft } from './draft.ts';
import { namesIn } from './names.ts';

type Feature = Exclude<LikeOption['feature'], 'ALL'>;
type Strategies = (feature: Feature) => LikeOption['strategy'];

const OVERWRITABLE: readonly LikeOption['feature'][] = ['GENERATED', 'METADATA', 'OPTIONS', 'WATERMARKS'];
const FEATURE_OF = { physical: undefined, computed: 'GENERATED', metadata: 'METADATA' } as const;

/** Adds to a new table's own parts those that it takes from another. */
export function mergeLike(own: TableDraft, like: TableLike, catalog: Catalog): TableDraft {
  const base = draftOf(catalog.table(namesIn(like.source), like.source.span).definition);
  const strategyFor = strategiesOf(like.options);
  const merge = <T>(
    feature: Feature,
    what: string,
    inherited: T | undefined,
    written: T | undefined,
  ): T | undefined => {
    if (strategyFor(feature) === 'EXCLUDING' || inherited === undefined) return written;
    if (written !== undefined && strategyFor(feature) === 'INCLUDING') clash(what, feature, like.span);
    return written ?? inherited;
  };
  const nonEmpty = <T>(items: readonly T[]): readonly T[] | undefined => (items.length > 0 ? items : undefined);
  const shared = Object.keys(own.options).find((key) => Object.hasOwn(base.options, key));
  if (shared && strategyFor('OPTIONS') === 'INCLUDING') clash(`the option '${shared}'`, 'OPTIONS', like.span);
  return {
    columns: mergeColumns(base.columns, own.columns, strategyFor),
    primaryKey: merge('CONSTRAINTS', 'a primary key', base.primaryKey, own.primaryKey),
    watermark: merge('WATERMARKS', 'a watermark', base.watermark, own.watermark),
    distribution: own.distribution ?? merge('DISTRIBUTION', 'a distribution', base.distribution, undefined),
    partitionKey: merge('PARTITIONS', 'a partition key', nonEmpty(base.partitionKey), nonEmpty(own.partitionKey)) ?? [],
    comment: own.comment,
    options: strategyFor('OPTIONS') === 'EXCLUDING' ? own.options : { ...base.options, ...own.options },
  };
}

/** Everything is included, and options are overwritten, unless the statement says otherwise. */
function strategiesOf(options: readonly LikeOption[]): Strategies {
  const written = new Map<LikeOption['feature'], LikeOption['strategy']>();
  for (const { feature, strategy, span } of options) {
    if (written.has(feature)) fail('INVALID', `LIKE says twice what to do with ${feature}`, span);
    if (strategy === 'OVERWRITING' && !OVERWRITABLE.includes(feature)) {
      fail('INVALID', `${feature} cannot be overwritten`, span, `OVERWRITING is for ${OVERWRITABLE.join(', ')}`);
    }
    written.set(feature, strategy);
  }
  return (feature) =>
    written.get(feature) ?? written.get('ALL') ?? (feature === 'OPTIONS' ? 'OVERWRITING' : 'INCLUDING');
}

function mergeColumns(
  base: readonly DraftColumn[],
  own: readonly DraftColumn[],
  strategyFor: Strategies,
): DraftColumn[] {
  const merged = new Map<string, DraftColumn>();
  for (const column of base) {
    const feature = FEATURE_OF[column.kind];
    if (!feature || strategyFor(feature) !== 'EXCLUDING') merged.set(column.name, column);
  }
  for (const column of own) {
    const other = merged.get(column.name);
    const feature = other?.kind === column.kind ? FEATURE_OF[column.kind] : undefined;
    if (other && (other.span || !feature || strategyFor(feature) !== 'OVERWRITING')) {
      clash(`a column '${column.name}'`, feature, column.span);
    }
    merged.set(column.name, column);
  }
  return [...merged.values()];
}

function clash(what: string, feature: Feature | undefined, span: Span | undefined): never {
  const hint =
    feature && `add (${OVERWRITABLE.includes(feature) ? 'OVERWRITING' : 'EXCLUDING'} ${feature}) after its name`;
  fail('INVALID', `the table after LIKE already has ${what}`, span, hint);
}
