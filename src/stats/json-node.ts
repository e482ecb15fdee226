import { fail } from '../support/error.ts';
import { didYouMean } from '../support/suggest.ts';
import { unpackAscending, unpackCounts } from './packing.ts';

/** A part of statistics in JSON that is not yet trusted. It knows where it is, so that an error can say. */
export class JsonNode {
  constructor(
    readonly value: unknown,
    private readonly path: string,
  ) {}

  refuse(problem: string, hint?: string): never {
    fail('BAD_DATA', `${this.path} ${problem}`, undefined, hint);
  }

  require(holds: boolean, expected: string): void {
    if (!holds) this.refuse(`must be ${expected}`);
  }

  /** The members of an object that may have only these. */
  entries(known: ReadonlySet<string> | ReadonlyMap<string, unknown>): [string, JsonNode][] {
    const { value } = this;
    if (typeof value !== 'object' || value === null || Array.isArray(value)) this.refuse('must be an object');
    return Object.entries(value).map(([key, member]) => {
      if (!known.has(key)) this.refuse(`has '${key}', which is unknown`, didYouMean(key, known.keys()));
      return [key, new JsonNode(member, `${this.path}.${key}`)];
    });
  }

  /** A node for each key, whether or not the object has it. */
  members<K extends string>(keys: readonly K[]): Record<K, JsonNode> {
    const found = new Map(this.entries(new Set(keys)));
    const members = keys.map((key) => [key, found.get(key) ?? new JsonNode(undefined, `${this.path}.${key}`)]);
    return Object.fromEntries(members);
  }

  items(): JsonNode[] {
    if (!Array.isArray(this.value)) this.refuse('must be an array');
    return this.value.map((item, i) => new JsonNode(item, `${this.path}[${i}]`));
  }

  optional<T>(read: (node: JsonNode) => T): T | undefined {
    return this.value === undefined || this.value === null ? undefined : read(this);
  }

  text(): string {
    return typeof this.value === 'string' ? this.value : this.refuse('must be a string');
  }

  number(): number {
    const number = typeof this.value === 'bigint' ? Number(this.value) : this.value;
    return typeof number === 'number' && Number.isFinite(number) ? number : this.refuse('must be a number');
  }

  count(): number {
    this.require(this.number() >= 0, 'zero or more');
    return this.number();
  }

  /** A list of counts, packed or not. */
  counts(length: number): number[] {
    const counts = typeof this.value === 'string' ? unpackCounts(this.value) : this.items().map((item) => item.count());
    if (counts?.length !== length || !counts.every(Number.isFinite)) this.refuse(`must be a list of ${length} counts`);
    return counts;
  }

  /** A list of numbers, packed or not. */
  numbers(): number[] {
    if (Array.isArray(this.value)) return this.items().map((item) => item.number());
    const { first, unit, divisor, steps } = this.members(['first', 'unit', 'divisor', 'steps']);
    const numbers = unpackAscending({
      first: first.number(),
      unit: unit.count(),
      divisor: divisor.count(),
      steps: steps.text(),
    });
    return numbers?.every(Number.isFinite) ? numbers : this.refuse('must be a packed list of numbers');
  }

  ascending<T extends number | string>(items: T[]): T[] {
    this.require(
      items.every((item, i) => i === 0 || items[i - 1] < item),
      'in ascending order',
    );
    return items;
  }
}
