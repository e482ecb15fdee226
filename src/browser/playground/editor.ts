import { defaultKeymap, history, historyKeymap, isolateHistory } from '@codemirror/commands';
import { json } from '@codemirror/lang-json';
import { SQLDialect } from '@codemirror/lang-sql';
import { bracketMatching, syntaxHighlighting } from '@codemirror/language';
import { setDiagnostics } from '@codemirror/lint';
import { EditorView, keymap, lineNumbers } from '@codemirror/view';
import { classHighlighter } from '@lezer/highlight';
import type { DocumentName, Problem, Range } from './protocol.ts';

const KEYWORDS = `add all alter analyze and any as asc begin between by case cast columns compute create cross current
  database delete desc describe distinct drop else end enforced except execute exists explain fetch
  filter first following for from full function group grouping having if in inner insert intersect
  interval into is join key lateral left like limit metadata not of offset on only or order outer over
  overwrite partition partitioned preceding primary range reset right rollup rows select set sets show
  statement statistics system_time table temporary then unbounded union unnest use using values view
  watermark when where window with`;

/** Only for colour. What is SQL is for the optimizer's parser to say. */
const FLINK_SQL = SQLDialect.define({
  keywords: KEYWORDS.replace(/\s+/g, ' '),
  types:
    'array bigint boolean bytes char date decimal double float int integer map row smallint string time timestamp timestamp_ltz tinyint varchar',
  identifierQuotes: '`',
});

interface Listeners {
  onEdit(): void;
  onCursor?(position: number): void;
}

/** Tab is not bound, so it leaves the editor as it leaves any other control. */
export class Editor {
  private readonly view: EditorView;

  constructor(
    readonly name: DocumentName,
    label: string,
    text: string,
    { onEdit, onCursor }: Listeners,
  ) {
    this.view = new EditorView({
      doc: text,
      extensions: [
        name === 'sql' ? FLINK_SQL.extension : json(),
        syntaxHighlighting(classHighlighter),
        lineNumbers(),
        history(),
        bracketMatching(),
        keymap.of([...defaultKeymap, ...historyKeymap]),
        EditorView.lineWrapping,
        EditorView.contentAttributes.of({ 'aria-label': label }),
        EditorView.updateListener.of((update) => {
          if (update.docChanged) onEdit();
          else if (update.selectionSet) onCursor?.(this.cursor);
        }),
      ],
    });
  }

  get element(): HTMLElement {
    return this.view.dom;
  }

  get cursor(): number {
    return this.view.state.selection.main.head;
  }

  get text(): string {
    return this.view.state.doc.toString();
  }

  /** Undo brings the old text back. */
  set text(insert: string) {
    const changes = { from: 0, to: this.view.state.doc.length, insert };
    this.view.dispatch({ changes, selection: { anchor: insert.length }, annotations: isolateHistory.of('full') });
  }

  lineAt(offset: number): number {
    return this.view.state.doc.lineAt(this.within(offset)).number;
  }

  select({ from, to }: Range): void {
    this.view.dispatch({ selection: { anchor: this.within(from), head: this.within(to) }, scrollIntoView: true });
    this.view.focus();
  }

  underline(problems: readonly Problem[]): void {
    const diagnostics = problems
      .filter(({ document }) => document === this.name)
      .map(({ from, to, severity, message }) => ({
        from: this.within(from),
        // Advice is often about a whole query, and a line under all of it would hide the rest.
        to: Math.min(this.within(to), this.view.state.doc.lineAt(this.within(from)).to),
        severity: severity === 'advice' ? ('info' as const) : severity,
        message,
      }));
    this.view.dispatch(setDiagnostics(this.view.state, diagnostics));
  }

  private within(offset: number): number {
    return Math.min(offset, this.view.state.doc.length);
  }
}
