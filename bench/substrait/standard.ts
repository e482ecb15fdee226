// The functions that a release of Substrait declares, from its own package on PyPI.
import { execFileSync } from 'node:child_process';
import { MINOR_VERSION } from '../../src/export/substrait/plan.ts';
import { pythonWith } from '../python.ts';

export const RELEASE = `0.${MINOR_VERSION}.0`;

export interface Implementation {
  readonly args?: readonly { readonly value?: string; readonly options?: readonly string[] }[];
  readonly variadic?: { readonly min?: number };
  readonly options?: Readonly<Record<string, { readonly values: readonly string[] }>>;
  readonly nullability?: 'MIRROR' | 'DECLARED_OUTPUT' | 'DISCRETE';
  /** A type, perhaps after lines that compute its parameters. */
  readonly return: string;
}

export type FunctionKind = 'scalar' | 'aggregate' | 'window';

export type Extension = { readonly urn: string } & {
  readonly [K in FunctionKind as `${K}_functions`]?: readonly { name: string; impls: readonly Implementation[] }[];
};

const READ_FILES = `
import importlib.resources, json, yaml
folder = importlib.resources.files("substrait_extensions") / "extensions"
print(json.dumps([yaml.load(f.read_text("utf8"), yaml.BaseLoader) for f in folder.iterdir() if f.name.startswith("functions_")]))`;

export function standardExtensions(): Extension[] {
  const packages = [`substrait-extensions==${RELEASE}`, 'pyyaml'];
  const python = pythonWith(`substrait-${RELEASE}`, 'substrait_extensions, yaml', packages);
  return JSON.parse(execFileSync(python, ['-c', READ_FILES], { encoding: 'utf8', maxBuffer: 2 ** 26 }));
}

export interface Type {
  /** As signatures spell it. */
  readonly name: string;
  /** Numbers, or the text of the types inside. */
  readonly parameters: readonly (number | string)[];
  readonly nullable: boolean;
}

/** The specification's short names, by the long ones without underscores. The others are as they are. */
const SHORT_NAMES: Readonly<Record<string, string>> = {
  boolean: 'bool',
  string: 'str',
  binary: 'vbin',
  decimal: 'dec',
  timestamp: 'ts',
  timestamptz: 'tstz',
  precisiontime: 'pt',
  precisiontimestamp: 'pts',
  precisiontimestamptz: 'ptstz',
  intervalyear: 'iyear',
  intervalyeartomonth: 'iyear',
  intervalday: 'iday',
  intervaldaytosecond: 'iday',
  varchar: 'vchar',
  fixedchar: 'fchar',
};

export function shortName(long: string): string {
  const plain = long.toLowerCase().replaceAll('_', '');
  return SHORT_NAMES[plain] ?? plain;
}

export const show = ({ name, parameters, nullable }: Type): string =>
  `${name}${nullable ? '?' : ''}${parameters.length > 0 ? `<${parameters}>` : ''}`;

export const bare = (type: Type): string => show({ ...type, nullable: false });

function parsePattern(text: string): Type {
  const [, name, mark, parameters] = /^(\w+)(\?)?(?:<(.*)>)?/.exec(text.trim()) ?? [];
  return { name: shortName(name), parameters: parameters?.split(/\s*,\s*/) ?? [], nullable: mark !== undefined };
}

export const signatureOf = ({ args = [] }: Implementation): string =>
  args.map(({ value }) => (value ? parsePattern(value).name.replace(/^any\d$/, 'any') : 'req')).join('_');

/** The result of a call, or why the arguments do not fit. A string among them is a keyword. */
export function resultOf(implementation: Implementation, given: readonly (Type | string)[]): Type | string {
  const { args = [], variadic, nullability = 'MIRROR' } = implementation;
  if (variadic ? given.length < args.length - 1 + Number(variadic.min ?? 1) : given.length !== args.length)
    return `it does not take ${given.length} arguments`;
  const numbers = new Map<string, number>();
  const types = new Map<string, Type>();
  for (const [i, arg] of given.entries()) {
    const { value, options } = args[Math.min(i, args.length - 1)];
    const fits =
      typeof arg === 'string' ? options?.includes(arg) : value && bind(parsePattern(value), arg, numbers, types);
    if (!fits) return `argument ${i + 1} does not fit ${value ?? options}`;
  }
  const lines = implementation.return.trim().split('\n');
  for (const [name, formula] of lines.slice(0, -1).map((line) => line.split(/\s*=\s*(.*)/)))
    numbers.set(name, compute(formula, numbers));
  const pattern = parsePattern(lines[lines.length - 1]);
  const mirrored = given.some((arg) => typeof arg !== 'string' && arg.nullable);
  const parameters = pattern.parameters.map((parameter) => compute(String(parameter), numbers));
  const type = types.get(pattern.name) ?? { ...pattern, parameters };
  return { ...type, nullable: nullability === 'MIRROR' ? mirrored : pattern.nullable };
}

/** A name that stands twice in a signature must have one value. */
function bind(pattern: Type, type: Type, numbers: Map<string, number>, types: Map<string, Type>): boolean {
  if (pattern.name === 'any') return true;
  if (/^any\d$/.test(pattern.name)) {
    if (!types.has(pattern.name)) types.set(pattern.name, type);
    return bare(types.get(pattern.name) ?? type) === bare(type);
  }
  return (
    pattern.name === type.name &&
    pattern.parameters.every((parameter, i) => {
      const name = String(parameter);
      if (!numbers.has(name)) numbers.set(name, Number(type.parameters[i]));
      return numbers.get(name) === type.parameters[i];
    })
  );
}

/** The formulas that are needed have sums, `min`, `max`, and one `a > b ? c : d`. */
function compute(formula: string, numbers: ReadonlyMap<string, number>): number {
  const at = (text: string): number => compute(text, numbers);
  const choice = /^(.*)>(.*)\?(.*):(.*)$/.exec(formula);
  if (choice) return at(choice[1]) > at(choice[2]) ? at(choice[3]) : at(choice[4]);
  const simpler = formula.replace(/(min|max)\(([^()]*)\)/, (_, name: 'min' | 'max', list: string) =>
    String(Math[name](...list.split(',').map(at))),
  );
  if (simpler !== formula) return at(simpler);
  let total = 0;
  for (const [, signs, term] of formula.replaceAll(' ', '').matchAll(/([+-]*)([^+-]+)/g))
    total += (signs.split('-').length % 2 === 1 ? 1 : -1) * (numbers.get(term) ?? Number(term));
  return total;
}
