import { type ErrorCode, fail, ScoriaError } from '../support/error.ts';

/** A path longer than this is shown by its two ends. */
const MAX_PATH = 400;

const snakeCase = (name: string): string => name.replace(/[A-Z]/g, (letter) => `_${letter.toLowerCase()}`);
const camelCase = (name: string): string => name.replace(/_([a-z\d])/g, (_, letter: string) => letter.toUpperCase());

/** A value in protobuf's JSON form, with its path for errors. As there, what is absent has its type's default. */
export class Node {
  constructor(
    readonly value: unknown,
    private readonly parent?: Node,
    private readonly step: string = '$',
  ) {}

  get exists(): boolean {
    return this.value !== undefined && this.value !== null;
  }

  /** A field, in either of its spellings. */
  get(name: string): Node {
    const fields = this.fields();
    return new Node(fields[name] ?? fields[snakeCase(name)], this, `.${name}`);
  }

  need(name: string): Node {
    const field = this.get(name);
    return field.exists ? field : this.malformed(`'${name}' is missing`);
  }

  /** The name and value of the one field that is set, `others` aside. */
  oneOf(...others: string[]): [string, Node] {
    const names = Object.keys(this.fields())
      .map(camelCase)
      .filter((name) => !others.includes(name) && this.get(name).exists);
    if (names.length !== 1) this.malformed(`exactly one field must be set, not ${names.join(' and ') || 'none'}`);
    return [names[0], this.get(names[0])];
  }

  list(): Node[] {
    const items = this.value ?? [];
    if (!Array.isArray(items)) this.expected('an array');
    return Array.from(items, (item, i) => new Node(item, this, `[${i}]`));
  }

  text(): string {
    const text = this.value ?? '';
    return typeof text === 'string' ? text : this.expected('a string');
  }

  flag(): boolean {
    const flag = this.value ?? false;
    return typeof flag === 'boolean' ? flag : this.expected('true or false');
  }

  long(bits = 64): bigint {
    const given = this.value ?? 0;
    const isWhole = Number.isSafeInteger(given) || (typeof given === 'string' && /^-?\d{1,20}$/.test(given));
    const long = isWhole ? BigInt(given as string) : undefined;
    return long !== undefined && long === BigInt.asIntN(bits, long)
      ? long
      : this.expected(`an integer of ${bits} bits`);
  }

  integer(least = -(2 ** 31), most = 2 ** 31 - 1): number {
    const integer = Number(this.long());
    return integer >= least && integer <= most ? integer : this.expected(`an integer from ${least} to ${most}`);
  }

  number(): number {
    const given = this.value ?? 0;
    const isText = typeof given === 'string' && /^(NaN|-?Infinity|-?[\d.]+(e[+-]?\d+)?)$/i.test(given);
    return typeof given === 'number' || isText ? Number(given) : this.expected('a number');
  }

  bytes(): Uint8Array {
    const text = this.text().replaceAll('-', '+').replaceAll('_', '/');
    try {
      return Uint8Array.from(atob(text), (character) => character.charCodeAt(0));
    } catch {
      return this.expected('base64');
    }
  }

  /** The item that this is the index of. */
  pick<T>(items: readonly T[], what: string): T {
    return items[this.integer()] ?? this.malformed(`there is no ${what} ${this.integer()} among ${items.length}`);
  }

  /** The meaning of an enum's value. `meanings` goes by the name without its prefix. */
  choose<T>(prefix: string, meanings: Readonly<Record<string, T>>): T {
    const name = this.exists ? this.text() : `${prefix}_UNSPECIFIED`;
    const key = name.slice(prefix.length + 1);
    if (!name.startsWith(`${prefix}_`)) this.expected(`a name that starts with ${prefix}_`);
    return Object.hasOwn(meanings, key) ? meanings[key] : this.unsupported(name);
  }

  /** Gives this place to an error that `work` ends in. It must read no other node. */
  blamedFor<T>(work: () => T): T {
    try {
      return work();
    } catch (error) {
      if (error instanceof ScoriaError) this.fail(error.code, error.reason, error.hint);
      throw error;
    }
  }

  malformed(reason: string): never {
    this.fail('INVALID', reason);
  }

  unsupported(construct: string): never {
    this.fail('UNSUPPORTED', `${construct} is not supported`);
  }

  fail(code: ErrorCode, reason: string, hint?: string): never {
    let path = '';
    for (let node: Node | undefined = this; node; node = node.parent) path = node.step + path;
    const shown = path.length > MAX_PATH ? `${path.slice(0, MAX_PATH / 2)}…${path.slice(-MAX_PATH / 2)}` : path;
    fail(code, `${reason}, at ${shown} of the Substrait plan`, undefined, hint);
  }

  private fields(): Readonly<Record<string, unknown>> {
    const fields = this.value ?? {};
    return typeof fields === 'object' && !Array.isArray(fields)
      ? (fields as Record<string, unknown>)
      : this.expected('an object');
  }

  private expected(what: string): never {
    const { value } = this;
    const found = Array.isArray(value)
      ? 'an array'
      : value instanceof Object
        ? 'an object'
        : typeof value === 'string'
          ? `'${value.slice(0, 40)}'`
          : String(value);
    this.malformed(`expected ${what}, found ${found}`);
  }
}
