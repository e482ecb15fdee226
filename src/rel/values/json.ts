/** A JSON number, kept as text so that no digit is lost. */
export class JsonNumber {
  constructor(readonly text: string) {}
}

export type Json = null | boolean | string | JsonNumber | Json[] | Map<string, Json>;

const TOKEN = /"[^"\\]*(?:\\.[^"\\]*)*"|-?\d[\d.eE+-]*/g;

/** As Java's BigDecimal prints it: with the digits that it has, and an exponent only if it is very small or rounded. */
function speltNumber(text: string): string {
  const [, sign, whole, fraction, power] = /(-?)(\d+)\.?(\d*)e?(.*)/i.exec(text) ?? [];
  const digits = (whole + fraction).replace(/^0+(?=.)/, '');
  const scale = fraction.length - Number(power);
  const exponent = digits.length - 1 - scale;
  const isPlain = scale >= 0 && exponent >= -6;
  const [padded, places] = isPlain ? [digits.padStart(scale + 1, '0'), scale] : [digits, digits.length - 1];
  const unsigned = places > 0 ? `${padded.slice(0, -places)}.${padded.slice(-places)}` : padded;
  return `${digits === '0' ? '' : sign}${unsigned}${isPlain ? '' : `E${exponent < 0 ? '' : '+'}${exponent}`}`;
}

/** Undefined if the text is not JSON. */
export function parseJson(text: string): Json | undefined {
  try {
    JSON.parse(text);
  } catch {
    return undefined;
  }
  // Strings and numbers all become tagged strings: JSON.parse would round the numbers.
  const tagged = text.replace(TOKEN, (token) => (token[0] === '"' ? `"s${token.slice(1)}` : `"n${token}"`));
  return JSON.parse(tagged, (_, value) => {
    if (typeof value === 'string')
      return value[0] === 's' ? value.slice(1) : new JsonNumber(speltNumber(value.slice(1)));
    if (typeof value !== 'object' || value === null || Array.isArray(value)) return value;
    return new Map(Object.entries(value).map(([key, member]) => [key.slice(1), member]));
  });
}

export const isJsonScalar = (json: Json): boolean => !Array.isArray(json) && !(json instanceof Map);

/** Flink's escapes have capital digits. */
const quoted = (text: string): string =>
  JSON.stringify(text).replace(/\\(?:u(\w{4})|.)/g, (whole, code) => (code ? `\\u${code.toUpperCase()}` : whole));

/** Without spaces, and with each object's members in the order of their keys. */
export function formatJson(json: Json): string {
  if (json instanceof JsonNumber) return json.text;
  if (Array.isArray(json)) return `[${json.map(formatJson).join(',')}]`;
  if (!(json instanceof Map)) return typeof json === 'string' ? quoted(json) : String(json);
  const keys = [...json.keys()].sort();
  return `{${keys.map((key) => `${quoted(key)}:${formatJson(json.get(key) ?? null)}`).join(',')}}`;
}

interface JsonPath {
  /** Whether finding nothing is an empty result, and not an error. */
  readonly isLax: boolean;
  /** Undefined where it finds nothing. A path with a wildcard gives an array of all it finds. */
  find(json: Json): Json | undefined;
}

const STEP = /\.?\[\s*(?:(-?\d+)|'([^']*)'|"([^"]*)"|\*)\s*\]|\.\*|\.([^.[\]()\s*]+)/gy;

const childrenOf = (json: Json): Json[] => (json instanceof Map ? [...json.values()] : Array.isArray(json) ? json : []);

function childAt(json: Json, step: string | number): Json | undefined {
  if (typeof step === 'number') return Array.isArray(json) ? json.at(step) : undefined;
  return json instanceof Map ? json.get(step) : undefined;
}

/** `[lax | strict] $` followed by steps: `.name`, `['name']`, `[1]`, `.*` and `[*]`. Undefined for anything else. */
export function parseJsonPath(text: string): JsonPath | undefined {
  const [matched, mode, rest] = /^\s*(?:(lax|strict)\s+)?\$(.*?)\s*$/is.exec(text) ?? [];
  if (!matched || rest.replace(STEP, '') !== '') return undefined;
  const steps = Array.from(rest.matchAll(STEP), ([, index, single, double, bare]): string | number | undefined =>
    index ? Number(index) : (single ?? double ?? bare),
  );
  const follow = (found: Json[], step: string | number | undefined): Json[] =>
    step === undefined
      ? found.flatMap(childrenOf)
      : found.map((json) => childAt(json, step)).filter((json) => json !== undefined);
  return {
    isLax: mode?.toLowerCase() === 'lax',
    find: (json) => {
      const found = steps.reduce(follow, [json]);
      return steps.includes(undefined) ? found : found[0];
    },
  };
}
