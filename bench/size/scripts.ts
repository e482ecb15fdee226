// Scripts with a finding in every statement. They are checked, not planned.
import { type Family, family, list } from './family.ts';

const script = (name: string, size: number, statement: (i: number) => string, separator = '\n'): Family => ({
  ...family(name, size, (n) => list(n, statement, separator), 'streaming'),
  isChecked: true,
});

export const SCRIPTS: readonly Family[] = [
  script('errors in a script', 20_000, (i) => `SELECT x${i} FROM t;`),
  script('errors on one line', 20_000, (i) => `SELECT x${i} FROM t;`, ' '),
  script('syntax errors in a script', 5000, (i) => `SELECT a + ${i} FORM t;`),
  script('advice in a script', 400, (i) => `SELECT COUNT(*) FROM t JOIN u ON t.a = u.a + ${i};`),
  script('slips among many tables', 2000, (i) => `CREATE TABLE orders_${i} (a INT); SELECT a FROM order_${i};`),
];
