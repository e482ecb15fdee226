import type { TableEnvironment } from '../../environment/table-environment.ts';
import type { JsonObject } from '../../stats/json-writer.ts';
import { fail, ScoriaError } from '../../support/error.ts';
import { described } from './problems.ts';
import type { Problem } from './protocol.ts';

/** The statistics document. A table may be made late in the script, so only the last attempt to apply them counts. */
export class GivenStatistics {
  readonly problems = new Map<string, Problem>();
  private readonly tables: [string, JsonObject][] = [];

  constructor(private readonly text: string) {
    try {
      const parsed: unknown = JSON.parse(text.trim() === '' ? '{}' : text);
      if (typeof parsed !== 'object' || parsed === null || Array.isArray(parsed)) {
        fail(
          'BAD_DATA',
          'statistics are an object with an entry for each table',
          undefined,
          'write { "orders": { "rowCount": 1000 } }',
        );
      }
      this.tables = Object.entries(parsed);
    } catch (error) {
      const cause =
        error instanceof SyntaxError ? new ScoriaError('BAD_DATA', `this is not JSON: ${error.message}`) : error;
      this.note('', cause, Number(/position (\d+)/.exec(String(error))?.[1] ?? 0), 1);
    }
  }

  applyTo(env: TableEnvironment): void {
    for (const [table, statistics] of this.tables) {
      try {
        env.setStatistics(table, statistics);
        this.problems.delete(table);
      } catch (error) {
        const key = JSON.stringify(table);
        this.note(table, error, Math.max(this.text.indexOf(key), 0), key.length);
      }
    }
  }

  private note(table: string, error: unknown, from: number, length: number): void {
    this.problems.set(table, { document: 'statistics', ...described(error), from, to: from + length });
  }
}
