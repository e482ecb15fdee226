// A year of visits, with the small tables that they are compared with. SQL makes the rows, so any engine can hold them.

export const START = "TIMESTAMP '2022-01-01 00:00:00'";

const SECONDS_PER_YEAR = 365 * 86_400;

/** A number below 1 that looks random, from the row's number. */
function chance(salt: number): string {
  const large = `ABS(SIN(i * ${salt}.37E0)) * 1E5`;
  return `(${large} - FLOOR(${large}))`;
}

const below = (limit: number, salt: number, power = 1): string =>
  `CAST(FLOOR(${limit} * POWER(${chance(salt)}, ${power})) AS INT)`;

const after = (seconds: string): string => `TIMESTAMPADD(SECOND, CAST(${seconds} AS INT), ${START})`;

/** The visits numbered `from` and up, at a pace of `rows` a year. */
export function visits(rows: number, from: number, count: number): string {
  const seconds = `(i + ${chance(1)}) * ${SECONDS_PER_YEAR / rows}`;
  return `SELECT i, ${below(300, 2)}, ${below(rows / 4, 3, 4)}, CAST(FLOOR(i * 10.0 / ${rows}) AS INT), ${after(seconds)},
      CAST(${after(seconds)} AS DATE), CAST(${after(seconds)} AS TIMESTAMP_LTZ(3)), DATE_FORMAT(${after(seconds)}, 'yyyy-MM-dd HH:mm:ss'),
      ${below(10_000, 4)}, 1 / (${chance(5)} + 0.0001), ${below(5, 6, 2)},
      CASE WHEN MOD(i, 4) > 0 THEN ${after(`${below(20, 7)} * 1500000 + ${below(20_000, 8)}`)} END
    FROM (SELECT i + ${from} AS i FROM (${numbers(count)}))`;
}

function numbers(count: number): string {
  const places = Array.from({ length: Math.ceil(Math.log10(count)) }, (_, place) => place);
  const digits = '(VALUES (0), (1), (2), (3), (4), (5), (6), (7), (8), (9))';
  const terms = places.map((place) => `d${place}.d * ${10 ** place}`);
  return `SELECT i FROM (SELECT ${terms.join(' + ')} AS i FROM ${places.map((place) => `${digits} d${place} (d)`)}) WHERE i < ${count}`;
}

/** For each table, its columns and the query that fills it. */
export const tablesOf = (rows: number): Record<string, readonly [columns: string, query: string]> => ({
  visits: [
    `id INT, guest INT, page INT, batch INT, ts TIMESTAMP(3), dy DATE, instant TIMESTAMP_LTZ(3), stamp STRING,
      price INT, weight DOUBLE, stars INT, burst TIMESTAMP(3)`,
    visits(rows, 0, rows),
  ],
  guests: [
    'id INT, budget INT, joined TIMESTAMP(3)',
    `SELECT i, ${below(3000, 9)}, ${after(below(SECONDS_PER_YEAR, 10))} FROM (${numbers(300)})`,
  ],
  // Each follows its visit by up to two hours.
  payments: [
    'visit INT, paid TIMESTAMP(3)',
    `SELECT i, ${after(`(i + 1) * ${SECONDS_PER_YEAR / rows} + ${below(7200, 11)}`)} FROM (${numbers(rows)})`,
  ],
  brackets: ['lo INT, hi INT', `SELECT i * i * 25, (i + 1) * (i + 1) * 25 - 1 FROM (${numbers(20)})`],
  sales: [
    'opens TIMESTAMP(3), closes TIMESTAMP(3)',
    `SELECT ${after(below(SECONDS_PER_YEAR, 12))}, ${after(`${below(SECONDS_PER_YEAR, 12)} + ${below(200_000, 13)}`)} FROM (${numbers(24)})`,
  ],
  // Each guest has eight plans in turn.
  plans: [
    'guest INT, since TIMESTAMP(3), till TIMESTAMP(3)',
    `SELECT i / 8, ${after('MOD(i, 8) * 4000000')}, ${after('(MOD(i, 8) + 1) * 4000000')} FROM (${numbers(2400)})`,
  ],
  // Every tenth guest has left, and the others' cards have no end.
  cards: [
    'guest INT, since TIMESTAMP(3), till TIMESTAMP(3)',
    `SELECT i, ${after(below(9_000_000, 14))}, CASE WHEN MOD(i, 10) = 0 THEN ${after('10000000')} END FROM (${numbers(300)})`,
  ],
  calendar: [
    'dy DATE, yr INT, mon INT',
    `SELECT dy, CAST(YEAR(dy) AS INT), CAST(MONTH(dy) AS INT) FROM (SELECT TIMESTAMPADD(DAY, i, DATE '2015-01-01') AS dy FROM (${numbers(5000)}))`,
  ],
});
