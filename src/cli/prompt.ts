import { createInterface } from 'node:readline';
import type { Writable } from 'node:stream';
import { isComplete } from '../sql/parse.ts';
import { History } from './history.ts';
import type { Terminal } from './terminal.ts';

const FIRST_LINE = 'scoria> ';
const NEXT_LINE = '     -> ';
const GREETING =
  'End a statement with a semicolon. Ctrl-C drops what you have typed; QUIT or Ctrl-D leaves; HELP helps.\n';
const HELP = `CREATE TABLE t (a INT, b STRING);                    a table in memory; WITH (...) names a connector
INSERT INTO t VALUES (1, 'x');  SELECT * FROM t;     write and read
EXPLAIN CHANGELOG_MODE, PLAN_ADVICE SELECT ...;      the plan; also ESTIMATED_COST, JSON_EXECUTION_PLAN
EXPLAIN ANALYZE SELECT ...;                          estimated beside actual rows
SET 'execution.runtime-mode' = 'batch';              change an option; SET alone lists them
ANALYZE TABLE t COMPUTE STATISTICS FOR ALL COLUMNS;  collect statistics, in batch mode
SHOW TABLES;  DESCRIBE t;  SHOW STATS FOR t;         look at the catalog
CLEAR;  QUIT;
`;
const CLEAR_SCREEN = '\x1b[2J\x1b[H';

/** Reads statements from a terminal until its input ends, and hands each to `execute`. */
export async function prompt(
  { stdin, stdout, env }: Terminal,
  execute: (text: string) => Promise<unknown>,
): Promise<void> {
  const history = new History(env);
  const reader = createInterface({
    input: stdin,
    output: stdout as Writable,
    history: [...history.entries],
    historySize: History.SIZE,
  });
  let typed = '';
  let open = true;
  const ask = (): void => {
    reader.setPrompt(typed === '' ? FIRST_LINE : NEXT_LINE);
    if (open) reader.prompt();
  };
  // Readline remembers lines, in the list that it lends out here. Whole statements are more use.
  let recalled: string[] = [];
  const recallStatements = (): unknown => recalled.splice(0, recalled.length, ...history.entries);
  reader.on('history', (lines) => {
    recalled = lines;
    recallStatements();
  });
  reader.on('close', () => {
    open = false;
  });
  reader.on('SIGINT', () => {
    reader.write(null, { ctrl: true, name: 'e' });
    stdout.write('^C\n');
    typed = '';
    reader.setPrompt(FIRST_LINE);
    reader.write(null, { ctrl: true, name: 'u' });
  });

  stdout.write(GREETING);
  ask();
  for await (const line of reader) {
    const command = typed === '' ? /^\s*(\\?\w+)\s*;?\s*$/.exec(line)?.[1].toLowerCase() : undefined;
    if (command === 'quit' || command === 'exit' || command === '\\q') break;
    if (command === 'help' || command === 'clear') {
      stdout.write(command === 'help' ? HELP : CLEAR_SCREEN);
      ask();
      continue;
    }
    typed += `${line}\n`;
    if (isComplete(typed)) {
      const text = typed;
      typed = '';
      history.add(text);
      recallStatements();
      // In raw mode Ctrl-C is only a key, which a statement that runs away would never let us read.
      stdin.setRawMode?.(false);
      await execute(text);
      if (open) stdin.setRawMode?.(true);
    }
    ask();
  }
  if (!open) stdout.write('\n');
  reader.close();
}
