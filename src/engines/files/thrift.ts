// Thrift's compact protocol, as far as a Parquet footer uses it. What is read can be written back unchanged.

const Kind = { TRUE: 1, FALSE: 2, BYTE: 3, I16: 4, I32: 5, I64: 6, DOUBLE: 7, BINARY: 8, LIST: 9, STRUCT: 12 } as const;

interface List {
  readonly kind: number;
  readonly items: Datum[];
}

type Datum = number | Buffer | List | Struct;

/** Fields by their numbers. A Boolean's value is its kind. */
export class Struct {
  readonly fields = new Map<number, readonly [kind: number, datum: Datum]>();

  number(id: number): number | undefined {
    const datum = this.fields.get(id)?.[1];
    return typeof datum === 'number' ? datum : undefined;
  }

  isTrue(id: number): boolean {
    return this.fields.get(id)?.[0] === Kind.TRUE;
  }

  text(id: number): string {
    const datum = this.fields.get(id)?.[1];
    return Buffer.isBuffer(datum) ? datum.toString() : '';
  }

  struct(id: number): Struct | undefined {
    const datum = this.fields.get(id)?.[1];
    return datum instanceof Struct ? datum : undefined;
  }

  structs(id: number): Struct[] {
    const datum = this.fields.get(id)?.[1];
    return typeof datum === 'object' && 'items' in datum ? datum.items.filter((item) => item instanceof Struct) : [];
  }

  /** A number is an I32. Undefined removes the field. */
  set(id: number, value: boolean | number | string | Struct | readonly string[] | readonly Struct[] | undefined): this {
    if (value === undefined) this.fields.delete(id);
    else if (typeof value === 'boolean') this.fields.set(id, [value ? Kind.TRUE : Kind.FALSE, 0]);
    else if (typeof value === 'number') this.fields.set(id, [Kind.I32, value]);
    else if (typeof value === 'string') this.fields.set(id, [Kind.BINARY, Buffer.from(value)]);
    else if (value instanceof Struct) this.fields.set(id, [Kind.STRUCT, value]);
    else {
      const items = value.map((item) => (typeof item === 'string' ? Buffer.from(item) : item));
      this.fields.set(id, [Kind.LIST, { kind: typeof value[0] === 'string' ? Kind.BINARY : Kind.STRUCT, items }]);
    }
    return this;
  }
}

/** A list of this many items, or more, gives its length apart. */
const LONG_LIST = 15;

/** Reads a struct, or only its fields up to one. Throws a RangeError if the bytes are no struct. */
export function decode(bytes: Buffer, lastId = Infinity): Struct {
  let at = 0;
  const byte = (): number => bytes.readUInt8(at++);

  function slice(length: number): Buffer {
    at += length;
    return bytes.subarray(at - length, at);
  }

  function unsigned(): number {
    for (let [number, unit] = [0, 1]; ; unit *= 128) {
      const next = byte();
      number += (next & 127) * unit;
      if (next < 128) return number;
    }
  }

  function signed(): number {
    const zigzag = unsigned();
    return zigzag % 2 === 0 ? zigzag / 2 : -(zigzag + 1) / 2;
  }

  function datum(kind: number): Datum {
    if (kind <= Kind.BYTE) return byte();
    if (kind <= Kind.I64) return signed();
    if (kind <= Kind.BINARY) return slice(kind === Kind.DOUBLE ? 8 : unsigned());
    if (kind === Kind.STRUCT) return struct(Infinity);
    if (kind !== Kind.LIST) throw new RangeError(`no kind ${kind}`);
    const head = byte();
    const length = head >> 4 === LONG_LIST ? unsigned() : head >> 4;
    if (length > bytes.length - at) throw new RangeError('a list is too long');
    return { kind: head & 15, items: Array.from({ length }, () => datum(head & 15)) };
  }

  function struct(last: number): Struct {
    const read = new Struct();
    for (let [id, head] = [0, byte()]; head !== 0; head = byte()) {
      id = head >> 4 === 0 ? signed() : id + (head >> 4);
      if (id > last) break;
      const kind = head & 15;
      read.fields.set(id, [kind, kind <= Kind.FALSE ? 0 : datum(kind)]);
    }
    return read;
  }

  return struct(lastId);
}

export function encode(root: Struct): Buffer {
  const bytes: number[] = [];

  function unsigned(number: number): void {
    let rest = number;
    for (; rest >= 128; rest = Math.floor(rest / 128)) bytes.push((rest % 128) + 128);
    bytes.push(rest);
  }

  const signed = (number: number): void => unsigned(number < 0 ? -2 * number - 1 : 2 * number);

  function write(kind: number, datum: Datum): void {
    if (typeof datum === 'number') {
      if (kind <= Kind.BYTE) bytes.push(datum);
      else signed(datum);
    } else if (datum instanceof Struct) writeStruct(datum);
    else if ('items' in datum) {
      const { length } = datum.items;
      bytes.push((Math.min(length, LONG_LIST) << 4) | datum.kind);
      if (length >= LONG_LIST) unsigned(length);
      for (const item of datum.items) write(datum.kind, item);
    } else {
      if (kind === Kind.BINARY) unsigned(datum.length);
      for (const byte of datum) bytes.push(byte);
    }
  }

  function writeStruct({ fields }: Struct): void {
    let last = 0;
    for (const [id, [kind, datum]] of [...fields].sort(([a], [b]) => a - b)) {
      const isNear = id > last && id - last < 16;
      bytes.push(isNear ? ((id - last) << 4) | kind : kind);
      if (!isNear) signed(id);
      if (kind > Kind.FALSE) write(kind, datum);
      last = id;
    }
    bytes.push(0);
  }

  writeStruct(root);
  return Buffer.from(bytes);
}
