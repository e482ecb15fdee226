// What DuckDB neither tells nor lets one choose about a Parquet file. The numbers are those of parquet.thrift.
import { appendFileSync, closeSync, fstatSync, openSync, readSync, truncateSync } from 'node:fs';
import { fail } from '../../support/error.ts';
import { sum } from '../../support/lists.ts';
import { shownPath } from './faults.ts';
import { decode, encode, Struct } from './thrift.ts';

const FILE = { schema: 2, rowGroups: 4, properties: 5 };
const ELEMENT = { type: 1, length: 2, repetition: 3, name: 4, children: 5, convertedType: 6, logicalType: 10 };
const PROPERTY = { key: 1, value: 2 };
const GROUP = { columns: 1 };
const COLUMN = { chunk: 3 };
const CHUNK = { type: 1, path: 3, statistics: 12 };
const STATISTICS = { nulls: 3 };
const CLOCK = { isUtc: 1, unit: 2 };
const UNIT = { millis: 1, nanos: 3 };
const TYPE = { int96: 3, fixedBytes: 7 };
const CONVERTED = { map: 1, list: 3, timeMillis: 7 };
const LOGICAL = { time: 7, timestamp: 8 };
const REPEATED = 2;
const INT96_BYTES = 12;

const MAGIC = 'PAR1';
/** The footer's length and the magic. */
const TAIL_BYTES = 8;

/** The names of a schema's root. Scoria's says that the file records the zone of its timestamps. */
const [FLINKS_ROOT, ZONED_ROOT] = ['flink_schema', 'scoria_schema'];
const ZONE_PROPERTY = 'scoria.time-zone';

/** What a leaf is to be read as, where DuckDB wrote its bytes under another type. */
export type Meaning = 'int96' | 'bytes' | 'time' | 'instant' | 'clock';

/** A column of a file, or a part of one. */
export class ParquetNode {
  readonly children: ParquetNode[] = [];

  /** Takes the node's element and those of its descendants. */
  constructor(
    elements: Iterator<Struct>,
    private readonly element: Struct = elements.next().value,
  ) {
    if (!element) throw new RangeError('the schema is cut short');
    for (let left = element.number(ELEMENT.children) ?? 0; left > 0; left--)
      this.children.push(new ParquetNode(elements));
  }

  get name(): string {
    return this.element.text(ELEMENT.name);
  }

  set name(name: string) {
    this.element.set(ELEMENT.name, name);
  }

  get type(): number | undefined {
    return this.element.number(ELEMENT.type);
  }

  get isInt96(): boolean {
    return this.type === TYPE.int96;
  }

  /** DuckDB reads an INT96, or an instant, only to the microsecond. */
  get hidesNanos(): boolean {
    const { clock } = this;
    return this.isInt96 || (!!clock?.isTrue(CLOCK.isUtc) && clock.struct(CLOCK.unit)?.struct(UNIT.nanos) !== undefined);
  }

  private get clock(): Struct | undefined {
    return this.element.struct(ELEMENT.logicalType)?.struct(LOGICAL.timestamp);
  }

  get names(): string[] {
    return this.children.map(({ name }) => name);
  }

  /** What lies inside the groups that only make a list or a map: a leaf, a row, or a key and its value. */
  get content(): ParquetNode {
    const converted = this.element.number(ELEMENT.convertedType) ?? 0;
    const wraps =
      this.element.number(ELEMENT.repetition) === REPEATED ||
      (converted >= CONVERTED.map && converted <= CONVERTED.list);
    return wraps && this.children.length === 1 ? this.children[0].content : this;
  }

  /** In the order of a row group's chunks, each as the nodes on the way to it. */
  get leaves(): ParquetNode[][] {
    return this.children.flatMap((child) =>
      child.children.length === 0 ? [[child]] : child.leaves.map((path) => [child, ...path]),
    );
  }

  mean(meaning: Meaning): void {
    const { element } = this;
    if (meaning === 'instant' || meaning === 'clock') this.clock?.set(CLOCK.isUtc, meaning === 'instant');
    else if (meaning === 'time') {
      const inMillis = new Struct()
        .set(CLOCK.isUtc, false)
        .set(CLOCK.unit, new Struct().set(UNIT.millis, new Struct()));
      element.set(ELEMENT.convertedType, CONVERTED.timeMillis);
      element.set(ELEMENT.logicalType, new Struct().set(LOGICAL.time, inMillis));
    } else {
      element.set(ELEMENT.type, meaning === 'int96' ? TYPE.int96 : TYPE.fixedBytes);
      element.set(ELEMENT.length, meaning === 'int96' ? undefined : INT96_BYTES);
      element.set(ELEMENT.convertedType, undefined).set(ELEMENT.logicalType, undefined);
    }
  }
}

export class ParquetFooter {
  readonly root: ParquetNode;
  private readonly bytes: Buffer;
  /** Where it begins in the file. */
  private readonly start: number;
  /** The first fields, up to the schema. The rest is far longer, and seldom needed. */
  private readonly head: Struct;
  private decoded: Struct | undefined;

  constructor(readonly path: string) {
    [this.start, this.bytes] = this.checked(() => footerOf(path));
    this.head = this.checked(() => decode(this.bytes, FILE.schema));
    this.root = this.checked(() => new ParquetNode(this.head.structs(FILE.schema).values()));
  }

  /** The same for files whose columns are read alike. */
  get layout(): string {
    return `${this.zone}:${encode(this.head).toString('latin1')}`;
  }

  get isFlinks(): boolean {
    return this.root.name === FLINKS_ROOT;
  }

  /** The zone from which Scoria moved the file's timestamps, if it says so; empty for none. */
  get zone(): string | undefined {
    if (this.root.name !== ZONED_ROOT) return undefined;
    const properties = this.whole.structs(FILE.properties);
    return properties.find((property) => property.text(PROPERTY.key) === ZONE_PROPERTY)?.text(PROPERTY.value);
  }

  set zone(zone: string) {
    this.root.name = ZONED_ROOT;
    this.whole.set(FILE.properties, [new Struct().set(PROPERTY.key, ZONE_PROPERTY).set(PROPERTY.value, zone)]);
  }

  /** The NULLs of each column that has no parts, as far as the writer counted them. */
  get nullCounts(): Map<ParquetNode, number> {
    const { chunks } = this;
    const nullsAt = (leaf: number): number =>
      sum(chunks, (group) => group[leaf]?.struct(CHUNK.statistics)?.number(STATISTICS.nulls) ?? 0);
    return new Map(this.root.leaves.flatMap((path, i) => (path.length === 1 ? [[path[0], nullsAt(i)] as const] : [])));
  }

  /** Writes the footer back, with the changes to its nodes. */
  save(): void {
    const { leaves } = this.root;
    for (const chunks of this.chunks) {
      for (const [i, chunk] of chunks.entries()) {
        chunk?.set(CHUNK.type, leaves[i].at(-1)?.type).set(
          CHUNK.path,
          leaves[i].map(({ name }) => name),
        );
      }
    }
    const bytes = encode(this.whole.set(FILE.schema, this.head.structs(FILE.schema)));
    const tail = Buffer.from(`size${MAGIC}`);
    tail.writeUInt32LE(bytes.length);
    truncateSync(this.path, this.start);
    appendFileSync(this.path, Buffer.concat([bytes, tail]));
  }

  private get whole(): Struct {
    this.decoded ??= this.checked(() => decode(this.bytes));
    return this.decoded;
  }

  /** For each row group, what it says of each leaf. */
  private get chunks(): (Struct | undefined)[][] {
    return this.whole
      .structs(FILE.rowGroups)
      .map((group) => group.structs(GROUP.columns).map((column) => column.struct(COLUMN.chunk)));
  }

  private checked<T>(read: () => T): T {
    try {
      return read();
    } catch (error) {
      if (!(error instanceof RangeError)) throw error;
      return fail('BAD_DATA', `cannot read ${shownPath(this.path)}: it is damaged, or is not a Parquet file`);
    }
  }
}

function footerOf(path: string): [start: number, bytes: Buffer] {
  const file = openSync(path, 'r');
  const bytesAt = (start: number, length: number): Buffer => {
    if (start < MAGIC.length) throw new RangeError('the file is too short');
    const bytes = Buffer.allocUnsafe(length);
    return bytes.subarray(0, readSync(file, bytes, 0, length, start));
  };
  try {
    const end = fstatSync(file).size - TAIL_BYTES;
    const tail = bytesAt(end, TAIL_BYTES);
    if (tail.toString('latin1', 4) !== MAGIC) throw new RangeError('the magic is missing');
    const length = tail.readUInt32LE();
    return [end - length, bytesAt(end - length, length)];
  } finally {
    closeSync(file);
  }
}
