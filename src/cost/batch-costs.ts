import { PARALLELISM } from '../options/planner.ts';
import { isPassThrough, type ProjectItem } from '../rel/logical/index.ts';
import type { Cost, HashAggregate, HashJoin, PhysicalOperator } from '../rel/physical/index.ts';
import { sum } from '../support/lists.ts';
import { bytesOf, type CostModel, type Size } from './cost-model.ts';

// CPU for one row, in units of a simple expression.
const COMPARE = 3;
const PROBE = 12;
const INSERT = 36;
const ACCUMULATE = 4;
const BUFFER = 8;
const SERIALIZE = 60;

/** A hash table larger than the processor's cache is slower by this factor. */
const CACHE_SIZE = 32 * 2 ** 20;
const CACHE_MISS = 2;

/** A smaller sort costs as much for each row as one of this size, since setting it up then counts. */
const SMALLEST_SORT = 4096;

/** What one task can hold before it spills to disk. */
const TASK_MEMORY = 256 * 2 ** 20;
/** Into how many pieces one pass over spilled data splits a hash table, and how many sorted runs one pass merges. */
const HASH_FAN_OUT = 8;
const MERGE_FAN_IN = 128;

export const BATCH_COSTS: CostModel = {
  costOf(operator, output, inputs, options) {
    const work = new Work(output.rowCount, options.get(PARALLELISM));
    work.run(operator, output, inputs);
    return work;
  },
  weigh: ({ rows, cpu, io, network, memory }) => rows + cpu + io + network + memory / 4,
};

/** The depth of a balanced tree over `rows`. */
const depth = (rows: number): number => Math.log2(Math.max(2, rows));

/** A cost being added up. */
class Work implements Cost {
  cpu = 0;
  io = 0;
  network = 0;
  memory = 0;
  readonly #tasks: number;

  constructor(
    readonly rows: number,
    tasks: number,
  ) {
    this.#tasks = tasks;
  }

  run(operator: PhysicalOperator, output: Size, inputs: readonly Size[]): void {
    const input = inputs[0];
    const second = inputs[1];
    switch (operator.kind) {
      case 'TableSourceScan':
        this.cpu += output.rowCount;
        this.io += bytesOf(output);
        break;
      case 'Calc':
        this.cpu += input.rowCount * operator.conjuncts.length + output.rowCount * sum(operator.items, computations);
        break;
      case 'Exchange':
        this.exchange(input, operator.distribution.kind === 'broadcast' ? this.#tasks : 1);
        break;
      case 'Sort':
        this.sort(input);
        break;
      case 'SortLimit':
        this.cpu += COMPARE * input.rowCount * depth(operator.offset + operator.fetch);
        this.memory += bytesOf(output);
        break;
      case 'HashJoin':
        if (operator.build === 'left') this.hashJoin(operator, input, second);
        else this.hashJoin(operator, second, input);
        break;
      case 'SortMergeJoin':
        this.cpu += COMPARE * (input.rowCount + second.rowCount);
        if (!operator.presorted.includes('left')) this.sort(input);
        if (!operator.presorted.includes('right')) this.sort(second);
        break;
      case 'NestedLoopJoin':
        this.cpu += input.rowCount * second.rowCount * Math.max(1, operator.conjuncts.length);
        this.memory += this.#tasks * bytesOf(operator.build === 'left' ? input : second);
        break;
      case 'HashAggregate':
        this.hashAggregate(operator, input, output);
        break;
      case 'SortAggregate':
        this.cpu += input.rowCount * (COMPARE * (1 + operator.keys.length) + ACCUMULATE * operator.calls.length);
        break;
      case 'OverAggregate':
        this.cpu += input.rowCount * (COMPARE + ACCUMULATE * operator.calls.length);
        break;
      case 'Union':
      case 'Reference':
      case 'Result':
        break;
      default:
        this.cpu += Math.max(
          output.rowCount,
          sum(inputs, ({ rowCount }) => rowCount),
        );
    }
  }

  private exchange(input: Size, copies: number): void {
    this.cpu += SERIALIZE * input.rowCount * copies;
    this.network += bytesOf(input) * copies;
  }

  private sort(input: Size): void {
    this.cpu += input.rowCount * (BUFFER + COMPARE * depth(Math.max(SMALLEST_SORT, input.rowCount / this.#tasks)));
    this.hold(bytesOf(input));
    this.spill(input, bytesOf(input), MERGE_FAN_IN);
  }

  private hashJoin({ isBroadcast }: HashJoin, build: Size, probe: Size): void {
    const copies = isBroadcast ? this.#tasks : 1;
    const tableBytes = bytesOf(build) * copies;
    this.hash(build.rowCount * copies, probe.rowCount, tableBytes);
    this.spill(build, tableBytes, HASH_FAN_OUT);
    this.spill(probe, tableBytes, HASH_FAN_OUT);
  }

  private hashAggregate({ phase, keys, calls }: HashAggregate, input: Size, output: Size): void {
    this.cpu += ACCUMULATE * calls.length * input.rowCount;
    if (keys.length === 0) return;
    this.hash(output.rowCount, input.rowCount, bytesOf(output));
    // A local phase never spills: when its table is full it emits what it has.
    if (phase !== 'local') this.spill(input, bytesOf(output), HASH_FAN_OUT);
  }

  private hash(inserts: number, probes: number, tableBytes: number): void {
    const slowdown = tableBytes / this.#tasks > CACHE_SIZE ? CACHE_MISS : 1;
    this.cpu += slowdown * (INSERT * inserts + PROBE * probes);
    this.hold(tableBytes);
  }

  private hold(bytes: number): void {
    this.memory += Math.min(bytes, this.#tasks * TASK_MEMORY);
  }

  /** Writes rows out and reads them back, as often as it takes for each task's share of `bytes` to fit in memory. */
  private spill(spilled: Size, bytes: number, fan: number): void {
    const excess = bytes / this.#tasks / TASK_MEMORY;
    if (excess <= 1) return;
    const passes = Math.ceil(Math.log(excess) / Math.log(fan));
    this.cpu += passes * SERIALIZE * spilled.rowCount;
    this.io += passes * 2 * bytesOf(spilled);
  }
}

const computations = (item: ProjectItem): number => (isPassThrough(item) ? 0 : 1);
