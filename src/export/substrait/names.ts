// The functions that mean the same in Flink and in Substrait, by Flink's name. The reader goes the other way.

/** Each name as 'extension/name' and then `signature`. Substrait's name is Flink's in lower case, unless it follows a '>'. */
const family = (extension: string, signature: string, names: string): [string, string][] =>
  names.split(',').map((pair) => {
    const [, ours, theirs = ours.toLowerCase().replaceAll(' ', '_')] = /^(.+?)(?:>(\w+))?$/.exec(pair) ?? [];
    return [ours, `${extension}/${theirs}${signature}`];
  });

/** Their arguments are first brought to one type. */
export const COMPARISONS: ReadonlyMap<string, string> = new Map(
  family(
    'comparison',
    ':any_any',
    '=>equal,<>>not_equal,<>lt,<=>lte,>>gt,>=>gte,IS DISTINCT FROM,IS NOT DISTINCT FROM',
  ),
);

export const OF_DOUBLES: ReadonlyMap<string, string> = new Map([
  ...family('arithmetic', '', 'POWER,SQRT,EXP,SIN,COS,TAN,ASIN,ACOS,ATAN,ATAN2,SINH,COSH,TANH,DEGREES,RADIANS'),
  ...family('logarithmic', '', 'LN,LOG10,LOG2'),
]);

export const ALIKE: ReadonlyMap<string, string> = new Map([
  ...family('boolean', ':bool', 'AND,OR,NOT'),
  ...family('comparison', ':bool', 'IS TRUE,IS NOT TRUE,IS FALSE,IS NOT FALSE'),
  ...family('comparison', ':any', 'IS NULL,IS NOT NULL,IFNULL>coalesce,COALESCE'),
  ...family('string', '', 'UPPER,LOWER,REVERSE,REPLACE,STARTSWITH>starts_with,ENDSWITH>ends_with'),
]);

export const OPERATORS: ReadonlyMap<string, string> = new Map(
  family('arithmetic', '', '+>add,->subtract,*>multiply,/>divide,MOD>modulus'),
);

/** The keyword for each field of EXTRACT. */
export const DATE_FIELDS: ReadonlyMap<string, string> = new Map([
  ...['YEAR', 'QUARTER', 'MONTH', 'DAY', 'HOUR', 'MINUTE', 'SECOND'].map((field) => [field, field] as const),
  ['ISOYEAR', 'ISO_YEAR'],
  ['WEEK', 'ISO_WEEK'],
  ['DOY', 'DAY_OF_YEAR'],
  ['DOW', 'SUNDAY_DAY_OF_WEEK'],
  ['ISODOW', 'MONDAY_DAY_OF_WEEK'],
]);
