// Random streaming queries. Every relation has the columns k, v and ts, so any can stand on any other.
import type { Choices } from '../../../src/verify/choices.ts';

const WATERMARK = "WATERMARK FOR ts AS ts - INTERVAL '1' SECOND";
const PUSHED = "'enable-watermark-push-down' = 'true', 'filterable-fields' = 'k;v'";

export const STREAM_TABLES = [
  `CREATE TABLE events (k INT, v INT, ts TIMESTAMP(3) NOT NULL, ${WATERMARK}) WITH ('connector' = 'values')`,
  `CREATE TABLE pushed (k INT, unread INT, v INT, ts TIMESTAMP(3) NOT NULL, ${WATERMARK}) WITH ('connector' = 'values', ${PUSHED})`,
  `CREATE TABLE computed (k INT, v INT, sent TIMESTAMP(3) NOT NULL, ts AS sent + INTERVAL '1' SECOND, ${WATERMARK})
     WITH ('connector' = 'values', ${PUSHED})`,
  `CREATE TABLE upserts (k INT PRIMARY KEY NOT ENFORCED, v INT, ts TIMESTAMP(3) NOT NULL, ${WATERMARK})
     WITH ('connector' = 'values', 'changelog-mode' = 'I,UA,D')`,
  `CREATE TABLE topic (k INT PRIMARY KEY NOT ENFORCED, v INT, ts TIMESTAMP(3) NOT NULL, ${WATERMARK})
     WITH ('connector' = 'values', 'changelog-mode' = 'I,UA,D', 'enable-watermark-push-down' = 'true')`,
  `CREATE TABLE looked_up (k INT PRIMARY KEY NOT ENFORCED, v INT) WITH ('connector' = 'values')`,
];

const seconds = (count: number) => `INTERVAL '${count}' SECOND`;

class Writer {
  constructor(private readonly choices: Choices) {}

  statement(): string {
    const { choices } = this;
    const columns = choices.of(['k, v, ts', 'k, v', 'v', 'v, k', 'ts, k']);
    const top = choices.chance(15) ? ` ORDER BY ${columns} LIMIT ${choices.between(1, 3)}` : '';
    return `SELECT ${columns} FROM ${this.stream(choices.between(1, 3))}${top}`;
  }

  private stream(depth: number): string {
    const { choices } = this;
    const nested = depth > 0 ? 1 : 0;
    const below = () => this.stream(depth - 1);
    const query = (weight: number, write: () => string) => [weight * nested, () => `(${write()})`] as const;
    return choices.part('stream', () =>
      choices.oneOf({
        table: [2, () => `(SELECT k, v, ts FROM ${choices.of(['events', 'pushed', 'computed', 'upserts'])})`],
        filter: query(5, () => `SELECT * FROM ${below()} WHERE ${this.condition()}`),
        project: query(
          1,
          () => `SELECT ${choices.of(['v AS k, k AS v', 'k, k + v AS v', '1 AS k, v'])}, ts FROM ${below()}`,
        ),
        union: query(1, () => `SELECT * FROM ${below()} UNION ALL SELECT * FROM ${below()}`),
        selfUnion: query(2, () => this.selfUnion()),
        aggregate: query(2, () => `SELECT k, ${this.call()} AS v, MAX(ts) AS ts FROM ${below()} GROUP BY k`),
        windows: query(1, () => `SELECT k, v, window_time AS ts FROM ${this.windows(below())}`),
        windowAggregate: query(3, () => this.windowAggregate(below())),
        groupWindow: query(2, () => this.groupWindow(below())),
        rank: query(2, () => this.rank(below(), 'k')),
        windowRank: query(1, () =>
          this.rank(this.windows(below()), `window_start, window_end${choices.of([', k', ''])}`),
        ),
        join: query(3, () => this.join(below(), below(), this.timeBounds())),
        lookupJoin: query(2, () => this.lookupJoin(below())),
        windowJoin: query(1, () => this.windowJoin(below(), below())),
      }),
    );
  }

  /** Two filters of one upsert source, which may have a condition in common. */
  private selfUnion(): string {
    const common = this.choices.chance(50) ? [this.condition()] : [];
    const branch = () => `SELECT * FROM topic WHERE ${[this.condition(), ...common].join(' AND ')}`;
    return `${branch()} UNION ALL ${branch()}`;
  }

  private condition(): string {
    const late = "ts > TIMESTAMP '1970-01-01 00:00:01'";
    const terms = [
      'k = 1',
      'v > 0',
      'k < v',
      'k IS NULL',
      'k <> 0',
      '2 / k > 1',
      'v = 1 OR k = 2',
      late,
      'v IS NOT NULL AND k < v',
    ];
    return this.choices.list(1, 2, () => `(${this.choices.of(terms)})`).join(' AND ');
  }

  private call(): string {
    const { choices } = this;
    const one = () =>
      choices.of([
        'COUNT(DISTINCT v)',
        'COUNT(*)',
        'SUM(v)',
        'SUM(DISTINCT v)',
        'AVG(DISTINCT v)',
        'AVG(v)',
        'MIN(v)',
        'COUNT(DISTINCT k)',
      ]) + (choices.chance(15) ? ' FILTER (WHERE v > k)' : '');
    return `CAST(${choices.list(1, 2, one).join(' * 7 + ')} AS INT)`;
  }

  private window(): (input: string) => string {
    const [name, lengths] = this.choices.of([
      ['TUMBLE', seconds(2)],
      ['HOP', `${seconds(1)}, ${seconds(2)}`],
      ['CUMULATE', `${seconds(1)}, ${seconds(3)}`],
      ['SESSION', seconds(1)],
    ]);
    const partition = name === 'SESSION' && this.choices.chance(70) ? ' PARTITION BY k' : '';
    return (input) =>
      `(WITH w AS ${input} SELECT * FROM TABLE(${name}(TABLE w${partition}, DESCRIPTOR(ts), ${lengths})))`;
  }

  private windows(input: string): string {
    return this.window()(input);
  }

  private windowAggregate(input: string): string {
    const { choices } = this;
    const where = choices.chance(30) ? ` WHERE ${this.condition()}` : '';
    const [k, keys] = choices.of([
      ['k', ', k'],
      ['0', ''],
      ['k', ', ROLLUP (k)'],
    ]);
    const [ts, time] = choices.of([
      ['window_time', ', window_time'],
      ['window_end', ''],
    ]);
    return `SELECT ${k} AS k, ${this.call()} AS v, ${ts} AS ts FROM ${this.windows(input)}${where} GROUP BY window_start, window_end${time}${keys}`;
  }

  private groupWindow(input: string): string {
    const [name, lengths] = this.choices.of([
      ['TUMBLE', seconds(2)],
      ['SESSION', seconds(1)],
      ['HOP', `${seconds(1)}, ${seconds(2)}`],
    ]);
    return `SELECT k, ${this.call()} AS v, ${name}_ROWTIME(ts, ${lengths}) AS ts FROM ${input} GROUP BY k, ${name}(ts, ${lengths})`;
  }

  private rank(input: string, partition: string): string {
    const { choices } = this;
    const order = choices.of(['ts', 'ts DESC', 'v DESC, ts']);
    const ranked = `SELECT *, ROW_NUMBER() OVER (PARTITION BY ${partition} ORDER BY ${order}) AS r FROM ${input}`;
    return `SELECT k, ${choices.of(['v + CAST(r AS INT)', 'v', 'r'])} AS v, ts FROM (${ranked}) WHERE r ${choices.of(['= 1', '<= 2', '= 2'])}`;
  }

  private timeBounds(): string[] {
    const { choices } = this;
    const shifted = (side: string) => `${side}.ts${choices.of(['', ` + ${seconds(1)}`, ` - ${seconds(1)}`])}`;
    const bounds = () => [
      `${shifted('a')} ${choices.of(['>=', '>'])} ${shifted('b')}`,
      `${shifted('b')} ${choices.of(['>=', '>'])} ${shifted('a')}`,
    ];
    return choices.chance(75) ? bounds() : [];
  }

  private windowJoin(left: string, right: string): string {
    const window = this.window();
    return this.join(window(left), window(right), ['a.window_start = b.window_start', 'a.window_end = b.window_end']);
  }

  private lookupJoin(left: string): string {
    const { choices } = this;
    const key = choices.of(['a.k', 'a.k + 1', '1']);
    const more = choices.list(0, 2, () => choices.of([' AND b.v > 0', ' AND a.v > 0', ' AND a.v < b.v'])).join('');
    const right = `looked_up FOR SYSTEM_TIME AS OF a.pt b ON b.k = ${key}${more}`;
    return `SELECT a.k, b.v, a.ts FROM (SELECT *, PROCTIME() AS pt FROM ${left}) a ${choices.of(['', 'LEFT '])}JOIN ${right}`;
  }

  private join(left: string, right: string, conditions: readonly string[]): string {
    const type = this.choices.of(['', 'LEFT ', 'RIGHT ', 'FULL ']);
    const key = this.choices.chance(15) ? 'a.k = b.k AND a.v = 6 / (ABS(b.v) + 1)' : 'a.k = b.k';
    return `SELECT a.k, b.v, a.ts FROM ${left} a ${type}JOIN ${right} b ON ${[key, ...conditions].join(' AND ')}`;
  }
}

export const generateStreamingSql = (choices: Choices): string =>
  choices.part('statement', () => new Writer(choices).statement());
