// Comparing rows with those that DuckDB gives for a query as it was written.

export type Rows = readonly (readonly unknown[])[];

/** Flink's meaning where DuckDB has a setting for it: NULL sorts low, and integers divide to integers. */
export const AS_FLINK = "SET default_null_order = 'nulls_first_on_asc_last_on_desc'; SET integer_division = true";

/** DuckDB divides and averages in doubles. Flink rounds to the places of the type, and cuts an integer's average. */
function sameValue(ours: unknown, theirs: unknown, type: string): boolean {
  if (ours === null || theirs === null || !/INT|DECIMAL|DOUBLE|FLOAT/.test(type))
    return String(ours) === String(theirs);
  const [a, b] = [Number(ours), Number(theirs)];
  if (type.includes('INT')) return a === Math.trunc(b);
  const places = Number(/, (\d+)\)/.exec(type)?.[1] ?? 12);
  return Math.abs(a - b) <= (places >= 6 ? Math.max(10 ** -places, 1e-5 * Math.abs(b), 1e-4) : 10 ** -places / 2);
}

/** Rows that tie in the order may come either way, so each is looked for among the rest. */
export function differenceOf(ours: Rows, theirs: Rows, types: readonly string[]): string | undefined {
  if (ours.length !== theirs.length) return `${ours.length} rows, not ${theirs.length}`;
  const unmatched = [...theirs];
  for (const row of ours) {
    const index = unmatched.findIndex((other) => row.every((value, i) => sameValue(value, other[i], types[i])));
    if (index < 0) return `(${row.join(', ')}) is not among its rows, such as (${unmatched[0].join(', ')})`;
    unmatched.splice(index, 1);
  }
  return undefined;
}

/** In Flink the average and the deviation of integers are integers. */
export const WHOLE_AVERAGES = Object.entries({
  avg: 'avg(x)',
  stddev_samp: 'sqrt((sum(x * x) - sum(x) * sum(x) // count(x)) // nullif(count(x) - 1, 0))',
})
  .map(
    ([name, whole]) =>
      `CREATE MACRO whole_${name}(x INT) AS trunc(${whole})::INT, (x BIGINT) AS trunc(${whole})::BIGINT, (x) AS ${name}(x)`,
  )
  .join(';');

export const withWholeAverages = (sql: string): string => sql.replace(/\b(?=(avg|stddev_samp) *\()/gi, 'whole_');
