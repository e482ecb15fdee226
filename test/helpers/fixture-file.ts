// The format of a text fixture:
//
//     CREATE TABLE t (a INT);       before the first case: setup that every case starts from
//
//     === what the case shows
//     SELECT a FROM t;              one or more statements
//     ----
//     what they print               or the error that ends them
import { readFileSync } from 'node:fs';

export function readFixture(file: URL | string) {
  const [setup, ...blocks] = readFileSync(file, 'utf8').replaceAll('\r\n', '\n').split(/^=== /m);
  return { setup, cases: blocks.map(parseCase) };
}

function parseCase(block: string) {
  const [, name, sql, expected = ''] = /^(.*)\n([\s\S]*?)(?:\n----(?:\n([\s\S]*))?)?$/.exec(block) ?? [];
  return { name, sql: sql.trim(), expected: expected.trimEnd() };
}
