import { missingStatistics } from '../advice/missing-statistics.ts';
import { ANALYZERS } from '../options/advice.ts';
import { qualifiedName } from '../rel/table.ts';
import { createTableAs } from '../sql/ddl/create-table.ts';
import { namesIn } from '../sql/ddl/names.ts';
import { parseStatementAt, splitStatements } from '../sql/parse.ts';
import type { Statement } from '../sql/syntax/index.ts';
import { ScoriaError } from '../support/error.ts';
import { flatMap } from '../support/lists.ts';
import { excerptOf, positionOf, type Source, type Span, textOf } from '../support/source.ts';
import { SUGGESTIONS } from '../support/suggest.ts';
import { errorIn } from './guard.ts';
import type { Plan } from './plan.ts';
import { planStatement } from './planner.ts';
import type { Session, SessionState } from './session.ts';
import { silencedCodes } from './silence.ts';
import { analysisOf } from './statements/analyze.ts';
import { executeCommand, isPlannable, planOf } from './statements/execute.ts';

/** An error or a piece of advice, at its place in a script. */
export interface Diagnostic {
  readonly severity: 'error' | 'warning' | 'advice';
  readonly code: string;
  readonly message: string;
  readonly hint?: string;
  readonly file?: string;
  readonly line?: number;
  readonly column?: number;
  /** The line, with carets under the place. */
  readonly excerpt?: string;
}

/** Plans every statement and runs none. Definitions and settings take effect, so that later statements see them. */
export function checkScript(source: Source, state: SessionState): Diagnostic[] {
  const statements = splitStatements(source);
  const checker = new Checker(state, silencedCodes(source.text, statements));
  const found = SUGGESTIONS.during(() => flatMap(statements, (span) => checker.check(span)));
  found.sort((a, b) => (a.line ?? 0) - (b.line ?? 0) || (a.column ?? 0) - (b.column ?? 0));
  // Each statement that reads a view finds the same faults in it.
  const saidHere = new Set<string>();
  return found.filter(({ line, column, message }, i) => {
    if (i > 0 && (line !== found[i - 1].line || column !== found[i - 1].column)) saidHere.clear();
    return !saidHere.has(message) && saidHere.add(message);
  });
}

/** A place in the script, and the statement that it is in. */
interface Site {
  readonly span: Span;
  readonly statement: Span;
}

class Checker {
  /** Where the script has written each view's query, by its text. */
  private readonly views = new Map<string, Site>();
  /** The tables that would have statistics by now, had the script been run. */
  private readonly analyzed = new Set<string>();

  constructor(
    private readonly state: SessionState,
    private readonly silenced: ReadonlyMap<Span, ReadonlySet<string>>,
  ) {}

  check(span: Span): Diagnostic[] {
    const found = catching(span, () => {
      const statement = parseStatementAt(span);
      const whole = catching(span, () => this.adviseOn(statement, span));
      if (statement.kind !== 'StatementSet' || whole[0]?.severity !== 'error') return whole;
      return whole.concat(statement.inserts.flatMap((insert) => catching(span, () => this.adviseOn(insert, span))));
    });
    return found.filter(({ code }) => !this.isSilenced(code, span));
  }

  private isSilenced(code: string, statement: Span): boolean {
    return this.silenced.get(statement)?.has(code.toUpperCase()) === true;
  }

  private adviseOn(statement: Statement, whole: Span): Diagnostic[] {
    return (this.planWithoutRunning(statement, whole)?.advice ?? []).flatMap((advice): Diagnostic | [] => {
      const { code, kind, message, fix, node } = advice;
      const { span, statement: holder } = this.siteOf(advice.span, whole);
      const willBeKnown = node.kind === 'TableSourceScan' && this.analyzed.has(qualifiedName(node.table.path));
      if (this.isSilenced(code, holder) || (code === missingStatistics.code && willBeKnown)) return [];
      const severity = kind === 'WARNING' ? 'warning' : 'advice';
      return {
        severity,
        code,
        message,
        hint: fix,
        file: span.source.name,
        ...positionOf(span),
        excerpt: excerptOf(span),
      };
    });
  }

  /** A place in a view is counted in its stored text. If another script has defined it, the statement stands in. */
  private siteOf(span: Span | undefined, statement: Span): Site {
    if (span?.source === statement.source) return { span, statement };
    const view = span && this.views.get(span.source.text);
    if (!span || !view) return { span: statement, statement };
    const { source, start } = view.span;
    return { span: { source, start: start + span.start, end: start + span.end }, statement: view.statement };
  }

  private planWithoutRunning(statement: Statement, whole: Span): Plan | undefined {
    const { state } = this;
    const session = withAllAnalyzers(state.session);
    if (isPlannable(statement)) return planOf(statement, session);
    if (statement.kind === 'Explain') return planOf(statement.statement, session);
    if (statement.kind === 'CreateTable' && statement.query) {
      const created = createTableAs(statement, statement.query, session);
      if (created) state.update({ catalog: created.catalog });
      return created && planStatement(created.insert, { ...session, catalog: created.catalog });
    }
    if (statement.kind === 'AnalyzeTable') {
      analysisOf(statement, session);
      this.analyzed.add(qualifiedName(session.catalog.table(namesIn(statement.table)).path));
    } else executeCommand(statement, state);
    if (statement.kind === 'CreateView')
      this.views.set(textOf(statement.query.span), { span: statement.query.span, statement: whole });
    return undefined;
  }
}

function catching(span: Span, find: () => Diagnostic[]): Diagnostic[] {
  try {
    return find();
  } catch (thrown) {
    const error = errorIn(span, thrown);
    if (error instanceof ScoriaError) return [diagnosticOf(error)];
    throw error;
  }
}

function withAllAnalyzers(session: Session): Session {
  const { options } = session;
  return options.entries.has(ANALYZERS.key) ? session : { ...session, options: options.set(ANALYZERS.key, 'all') };
}

export function diagnosticOf({ code, reason, message, hint, file, line, column }: ScoriaError): Diagnostic {
  const excerptEnd = hint ? -`\nhint: ${hint}`.length : undefined;
  const excerpt = line === undefined ? undefined : message.slice(reason.length + 1, excerptEnd);
  return { severity: 'error', code, message: reason, hint, file, line, column, excerpt };
}
