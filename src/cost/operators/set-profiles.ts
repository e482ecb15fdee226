import type { Column } from '../../rel/expr/expr.ts';
import type { Expand, SetOperation, Union, Values } from '../../rel/logical/index.ts';
import type { Counted } from '../../stats/common-values.ts';
import { FULL_DETAIL, FULL_SAMPLE } from '../../stats/detail.ts';
import { coarsen, mergeHistograms, rowsIn, scaled } from '../../stats/histogram.ts';
import { pointOf, scaleOf } from '../../stats/point.ts';
import { sampledColumn } from '../../stats/sample.ts';
import { sum } from '../../support/lists.ts';
import { columnsIn } from '../conditions/evaluation.ts';
import { estimateOf } from '../conditions/expressions.ts';
import { unionOf } from '../conditions/value-set.ts';
import { GUESS } from '../guesses.ts';
import { areAlike } from '../joins/key-ranges.ts';
import { type ColumnEstimate, countedColumn, lazily, type Profile, unknownColumn } from '../profile.ts';
import { Distribution } from '../tables/distribution.ts';
import { shapeOf, spreadOver } from '../tables/shapes.ts';
import { DerivedProfile } from './derived-profile.ts';
import { groupCount } from './group-profiles.ts';

/** Branches with values of one kind are taken to overlap. Constants, which tag the branches, are taken to differ. */
function pooled(parts: readonly ColumnEstimate[], rows: readonly number[]): ColumnEstimate {
  const pool = (count: 'distinct' | 'domain'): number =>
    parts.reduce(
      (most, part) => Math.max(most, part[count]),
      sum(parts, (part) => (part[count] <= 1 ? part[count] : 0)),
    );
  const isKnown = parts.every(({ nulls }) => nulls !== undefined);
  const nullRows = sum([...parts.keys()], (i) => (parts[i].nulls ?? 0) * rows[i]);
  const distribution = parts.every((part) => areAlike(part.distribution, parts[0].distribution))
    ? parts[0].distribution
    : undefined;
  const allowed = parts.flatMap((part) => part.allowed ?? []);
  return {
    ...unknownColumn(1),
    isCounted: parts.every((part) => part.isCounted),
    distinct: pool('distinct'),
    domain: pool('domain'),
    nulls: isKnown ? nullRows / sum(rows, Number) : undefined,
    distribution,
    derive: distribution ? undefined : lazily((detail) => mixture(parts, rows, detail)),
    allowed: distribution && allowed.length === parts.length ? unionOf(allowed) : undefined,
  };
}

function mixture(parts: readonly ColumnEstimate[], rows: readonly number[], detail: number): Distribution | undefined {
  const shapes = parts.flatMap((part) => shapeOf(part, detail) ?? []);
  const histograms = shapes.flatMap(({ histogram }, i) =>
    histogram ? scaled(histogram, rows[i] / rowsIn(histogram)) : [],
  );
  if (histograms.length < parts.length) return undefined;
  const histogram = coarsen(mergeHistograms(histograms), FULL_DETAIL.buckets);
  return new Distribution({ histogram }, shapes[0].type, rowsIn(histogram), undefined);
}

function placesIn(columns: readonly Column[]): (column: Column) => number {
  const places = new Map(columns.map(({ id }, place) => [id, place]));
  return ({ id }) => places.get(id) ?? 0;
}

const totalOf = (counts: readonly (number | undefined)[]): number | undefined =>
  counts.includes(undefined) ? undefined : sum(counts, Number);

export function ofSetNode(node: Union | SetOperation, inputs: readonly Profile[]): Profile {
  const { branches, columns } = node;
  const placeOf = placesIn(columns);
  const sourceOf = (column: Column, branch: number): Column => branches[branch].columns[placeOf(column)];
  const rows = inputs.map((input) => input.rows);
  return new DerivedProfile({
    rows: node.kind === 'Union' ? sum(rows, Number) : setOperationRows(node, inputs),
    columns: node.columnSet,
    column: (column) =>
      pooled(
        inputs.map((input, i) => input.column(sourceOf(column, i))),
        rows,
      ),
    distinct: (wanted) =>
      totalOf(inputs.map((input, i) => input.distinct(wanted.map((column) => sourceOf(column, i))))),
  });
}

function setOperationRows({ operator, branches }: SetOperation, inputs: readonly Profile[]): number {
  const counts = branches.map(({ input, columns }, i) =>
    operator.endsWith('ALL') ? inputs[i].rows : groupCount(input, inputs[i], columns),
  );
  if (operator === 'UNION') return sum(counts, Number);
  return operator.startsWith('EXCEPT') ? counts[0] * GUESS.comparison : counts.reduce((a, b) => Math.min(a, b));
}

export function ofExpand({ columns, columnSet, projections }: Expand, input: Profile): Profile {
  const placeOf = placesIn(columns);
  const rows = projections.map(() => input.rows);
  return new DerivedProfile({
    rows: sum(rows, Number),
    columns: columnSet,
    column: (column) =>
      pooled(
        projections.map((exprs) => estimateOf(exprs[placeOf(column)], (read) => input.column(read))),
        rows,
      ),
    distinct: (wanted) =>
      totalOf(
        projections.map((exprs) => {
          const read = wanted.flatMap((column) => columnsIn(exprs[placeOf(column)]));
          return read.length === 0 ? 1 : input.distinct(read);
        }),
      ),
  });
}

export function ofValues({ columns, columnSet, rows }: Values): Profile {
  const placeOf = placesIn(columns);
  const draw = { extreme: 0, uniform: rows.length };
  return new DerivedProfile({
    rows: rows.length,
    columns: columnSet,
    column: (column) => {
      const cells = rows.map((row) => row[placeOf(column)]);
      const values = cells.map(({ value }) => value).filter((value) => value !== null);
      const counted = countedColumn(new Set(values).size, 1 - values.length / Math.max(1, rows.length));
      if (!scaleOf(column.type) || rows.length > FULL_SAMPLE.uniform) return counted;
      const points = cells.map(({ value, type }) => (value === null ? null : pointOf(value, type)));
      const listed = points.flatMap((point): Counted[] => (point === null ? [] : [[point, 1]]));
      return { ...counted, distribution: spreadOver(listed, column.type, 0, sampledColumn(draw, points)) };
    },
  });
}
