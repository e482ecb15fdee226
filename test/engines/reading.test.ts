import { gzipSync } from 'node:zlib';
import fc from 'fast-check';
import * as assert from 'uvu/assert';
import { errorOf } from '../helpers/environment.ts';
import { fileSuite } from '../helpers/files.ts';

const { test, project } = fileSuite('reading files');

const COLUMNS = '(id INT, name STRING, price DECIMAL(7, 2), sold DATE)';
const ROWS = [
  [1, 'Zoë', '1234.50', '2024-03-15'],
  [2, 'a, "b"', '-7.25', '2024-01-02'],
  [3, '', null, null],
];
const BODY = '1,Zoë,1234.50,2024-03-15\n2,"a, ""b""",-7.25,2024-01-02\n3,,,\n';
const CSV = `id,name,price,sold\n${BODY}`;
const JSON_LINES = `{"id":1,"name":"Zoë","price":1234.5,"sold":"2024-03-15"}
{"sold":"2024-01-02","id":2,"name":"a, \\"b\\"","price":-7.25,"other":[]}
{"id":3,"name":"","price":null}
`;

async function read(content: string | Uint8Array, format = 'csv', options = {}, columns = COLUMNS) {
  const { create, rows } = project({ data: content });
  await create(`t ${columns}`, 'data', format, options);
  return rows('SELECT * FROM t');
}

const withDates = (first: string, second: string) => CSV.replace('2024-03-15', first).replace('2024-01-02', second);

const SAME: Record<string, Parameters<typeof read>> = {
  'no header': [BODY],
  'a header': [CSV],
  'a header in other letters': [`ID , Name,PRICE,sold\n${BODY}`],
  'a header with one other name': [`id,name,cost (EUR),sold\n${BODY}`],
  'a declared header with other names': [`a,b,c,d\n${BODY}`, 'csv', { 'scoria.header': 'true' }],
  'columns in another order, and one more': [
    'sold,x,price,name,id\n2024-03-15,,1234.5,Zoë,1\n2024-01-02,,-7.25,"a, ""b""",2\n,,,,3\n',
  ],
  'a title': [`Sales report,,,\n\nExported by: "x\n${CSV}`],
  'a title and CRLF': [`\r\nSales report\r\n\r\n${CSV.replaceAll('\n', '\r\n')}`],
  'a byte-order mark': [`\ufeff${CSV}`],
  'a byte-order mark and no header': [`\ufeff${BODY}`],
  'UTF-16': [Buffer.from(`\ufeff${CSV}`, 'utf16le')],
  'UTF-16, big end first, unmarked': [Buffer.from(CSV, 'utf16le').swap16()],
  'letters on which the Latin code pages agree': [Buffer.from(CSV, 'latin1')],
  CR: [CSV.replaceAll('\n', '\r')],
  'mixed line ends and none at the end': [CSV.replace('15\n', '15\r\n').trimEnd()],
  'empty rows': [`${CSV.replace('15\n', '15\n\n  \n,,,\n')},,,\n\n`],
  'semicolons and decimal commas': ['1;Zoë;1.234,50;15.03.2024\n2;"a, ""b""";-7,25;02.01.2024\n3;;;\n'],
  "Excel's sep line": [`sep=|\n${CSV.replace(/,(?! )/g, '|')}`],
  'a declared tab': [BODY.replace(/,(?! )/g, '\t'), 'csv', { 'csv.field-delimiter': '\\t' }],
  'a space after each comma': [CSV.replace(/,(?! )/g, ', ')],
  'a space after each comma, but not before a quote': [CSV.replace(/,(?![ "])/g, ', ')],
  'a comma at the end of each row': [CSV.replaceAll('\n', ',\n')],
  'other numbers': [CSV.replace('1234.50', '"1,234.5"').replace('-7.25', '(7.25)').replace('\n3,', '\n3.0,')],
  'days first': [withDates('15/03/2024', '02/01/2024')],
  'months first': [withDates('3/15/2024', '1/2/2024')],
  'named months': [withDates('15 Mar 2024', '"January 2, 2024"')],
  'comments and a null literal': [
    `# note\n${BODY.replace('3,,,', '3,,n/a,n/a')}`,
    'csv',
    { 'csv.allow-comments': 'true', 'csv.null-literal': 'n/a' },
  ],
  'an escape character': [BODY.replace('""b""', '\\"b\\"'), 'csv', { 'csv.escape-character': '\\' }],
  'another quote': [BODY.replace('"a, ""b"""', `'a, "b"'`), 'csv', { 'csv.quote-character': "'" }],
  'faults to be ignored': [
    `${BODY.replace('3,,,', '3,,free')}4,too,1,2024-01-01,many\n`,
    'csv',
    { 'csv.ignore-parse-errors': 'true' },
  ],
  'JSON lines': [JSON_LINES, 'json'],
  'JSON lines with a mark, CRLF and blank lines': [`\ufeff${JSON_LINES.replaceAll('\n', '\r\n \r\n')}`, 'json'],
  'JSON faults to be ignored': [
    `oops\n${JSON_LINES.replace('null', '"free"')}`,
    'json',
    { 'json.ignore-parse-errors': 'true' },
  ],
};

for (const [name, args] of Object.entries(SAME)) {
  test(`the same rows from ${name}`, async () => assert.equal(await read(...args), ROWS));
}

const REFUSED: [string, Parameters<typeof read>][] = [
  ["line 3, column 3 (price): 'n/a' is not a value of type DECIMAL(7, 2)", [CSV.replace('-7.25', 'n/a')]],
  ["line 2, column 1 (id): '1.5' is not", [CSV.replace('\n1,', '\n1.5,')]],
  ["line 2, column 1 (id): '3000000000' is not", [CSV.replace('\n1,', '\n3000000000,')]],
  ["line 2, column 3 (price): '123456.00' is not", [CSV.replace('1234.50', '123456.00')]],
  ["line 5, column 1 (id): 'Total' is not", [`${CSV}Total,,1227.25,\n`]],
  ["line 1, column 1 (id): 'a' is not", [`a,b,c,d\n${BODY}`]],
  [
    "line 2, column 4 (sold): '01/02/2024' could have the day or the month first",
    [withDates('01/02/2024', '2024-01-02')],
  ],
  ["line 2, column 4 (sold): '01-02-03' is not", [withDates('01-02-03', '2024-01-02')]],
  ["line 2, column 4 (sold): '2023-02-29' is not", [withDates('2023-02-29', '2024-01-02')]],
  ["line 1, column 3 (price): the mark in '1,234'", ['1;a;1,234;\n']],
  ["line 4: expected 4 fields separated by ',', but found 2", ['1,"two\nlines",,\n\n2,b\n']],
  ["line 2: expected 4 fields separated by ',', but found 5", ['1,a,,\n2,b,,,more\n']],
  ['line 2, column 2: this quote is never closed', ['1,a,,\n2,"b,,\n3,c,,\n']],
  ['line 1: field 2 goes on after its closing quote', ['1,"a"b,,\n']],
  ["line 1: the header has no column 'price'", ['id,name,sold\n1,a,2024-01-01\n']],
  ['line 2, column 5: this character is not valid', [Buffer.from('1,a,,\n2,crème,,\n', 'latin1')]],
  ['line 2, column 1 (id): there is no value', ['1,a\n,b\n', 'csv', {}, '(id INT NOT NULL, name STRING)']],
  ['has a time zone', ['2024-01-01 10:00:00+02:00\n', 'csv', {}, '(seen TIMESTAMP(0))']],
  ['line 2: \'{"id":\' is not a JSON object', ['{"id":1}\n{"id":\n2}\n', 'json']],
  ["line 1: 'null' is not a JSON object", ['null\n', 'json']],
  ["line 1, column 'id': '1.5' is not", ['{"id":1.5}\n', 'json']],
  [
    "line 3, column 'sold': the field 'sold' is missing",
    [JSON_LINES, 'json', { 'json.fail-on-missing-field': 'true' }],
  ],
  ['cannot read', [CSV, 'parquet']],
];

for (const [message, args] of REFUSED) {
  test(`refuses: ${message}`, async () => {
    const error = await errorOf(() => read(...args));
    assert.is(error.code, 'BAD_DATA');
    assert.match(error.reason, message);
  });
}

test('options settle what a file leaves open', async () => {
  const options = { 'scoria.encoding': 'windows-1251', 'scoria.date-order': 'MDY', 'scoria.decimal-mark': ',' };
  const content = Buffer.from('1;\xc4\xe0;1.234;01/02/2024\n', 'latin1');
  assert.equal(await read(content, 'csv', options), [[1, 'Да', '1234.00', '2024-01-02']]);
});

test('a space before text alone is kept', async () => {
  assert.equal(await read('a, x,\n', 'csv', {}, '(s STRING, u STRING, n INT)'), [['a', ' x', null]]);
});

test('refuses an option that the format lacks', async () => {
  assert.match((await errorOf(() => read(CSV, 'csv', { 'csv.field-delimeter': ';' }))).hint, 'csv.field-delimiter');
});

test('keeps every digit of a JSON number, and reads nested values', async () => {
  const line = '{"d":12345678901234567890.123456789,"r":{"x":[1,null]},"m":{"2":true},"s":{"n":12345678901234567890}}';
  const columns = '(d DECIMAL(38, 9), r ROW<x ARRAY<INT>>, m MAP<INT, BOOLEAN>, s STRING)';
  assert.equal(await read(line, 'json', {}, columns), [
    ['12345678901234567890.123456789', { x: [1, null] }, new Map([[2, true]]), '{"n":12345678901234567890}'],
  ]);
});

test('DuckDB and the careful reader agree', async () => {
  const text = fc.string({ unit: fc.constantFrom('a', ' ', '"', ',', '\n', '\\', 'é'), maxLength: 4 });
  const row = fc.tuple(
    fc.constantFrom('1', '-007', '', '"5"', ' 2'),
    fc.oneof(
      text,
      text.map((each) => `"${each.replaceAll('"', '""')}"`),
    ),
    fc.constantFrom('0.005', '-0.015', '1', ''),
    fc.constantFrom('1969-12-31 23:59:59.999', '2024-02-29T00:00:00', '2024-01-01', '2024-01-01 24:00:00', ''),
  );
  const blank = fc.constantFrom([], ['', '', '', ''], ['', '""', '', ''], ['', ' ', '', ''], ['', '']);
  const outcome = (content: string, options = {}) =>
    read(content, 'csv', options, '(a INT, b STRING, c DECIMAL(5, 2), d TIMESTAMP(1))').catch(({ code }) => code);
  await fc.assert(
    fc.asyncProperty(fc.array(fc.oneof(row, row, blank), { maxLength: 3 }), async (rows) => {
      const content = rows.map((cells) => `${cells}\n`).join('');
      // Only the careful reader knows comments.
      assert.equal(await outcome(content), await outcome(content, { 'csv.allow-comments': 'true' }));
    }),
    { seed: 1, numRuns: 40 },
  );
});

test('reads a folder, passing over hidden files, with metadata', async () => {
  const { create, rows } = project({
    'd/a': 'n\n1\n',
    'd/more/b.gz': gzipSync('2\n'),
    'd/c': '3.0\n',
    'd/empty': '',
    'd/_SUCCESS': 'x',
    'd/.a.crc': 'x',
  });
  await create("t (n INT, origin STRING METADATA FROM 'file.name')", 'd', 'csv');
  assert.equal(await rows('SELECT * FROM t ORDER BY n'), [
    [1, 'a'],
    [2, 'b.gz'],
    [3, 'c'],
  ]);
});

test('names and paths stay text', async () => {
  const { create, rows, folder, env } = project({ "it's [1]/a b.csv": '1,2\n', "it's 1/a b.csv": '3,4\n' });
  await create('`t"; --` (`a"\'` INT, `A"\'` INT)', "it's [1]/a b.csv", 'csv');
  const found = await rows('ANALYZE TABLE `t"; --` COMPUTE STATISTICS FOR ALL COLUMNS; SHOW STATS FOR `t"; --`');
  assert.equal(
    found.map((row) => row[6]),
    ['1', '2'],
  );
  await env.executeSql(
    `CREATE TABLE u (a INT, b INT) WITH ('connector' = 'filesystem', 'format' = 'csv', 'path' = 'file://${folder}/it''s%201')`,
  );
  assert.equal(await rows('SELECT * FROM u'), [[3, 4]]);
});

test('a missing path and a remote one are told apart', async () => {
  const { create, rows } = project();
  await create('gone (a INT)', 'gone.csv', 'csv');
  await create('far (a INT)', '', 'csv', { path: 's3://bucket/far' });
  assert.is((await errorOf(() => rows('SELECT * FROM gone'))).code, 'IO');
  assert.is((await errorOf(() => rows('SELECT * FROM far'))).code, 'UNSUPPORTED');
});

test.run();
