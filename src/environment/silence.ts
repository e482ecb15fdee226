import { getOrAdd } from '../support/cache.ts';
import type { Span } from '../support/source.ts';

/** Quoted text is matched only so that nothing inside it is taken for a comment. */
const QUOTED_OR_COMMENT = /'[^']*'|`[^`]*`|--.*|\/\*[\s\S]*?(?:\*\/|$)/g;
const DIRECTIVE = /^(?:--|\/\*)\s*scoria-ignore\b:?\s*([\w-]+(?:[ \t]*,[ \t]*[\w-]+)*)/;

/**
 * For each statement, the codes named by `-- scoria-ignore CODE` comments: those before it, inside it, or after it on
 * its last line.
 */
export function silencedCodes(text: string, statements: readonly Span[]): Map<Span, Set<string>> {
  const silenced = new Map<Span, Set<string>>();
  if (!text.includes('scoria-ignore')) return silenced;
  const lineBreak = /[\r\n]|$/g;
  /** Where the line ends on which the statement before `next` ends. */
  let [next, lineEnd] = [0, -1];
  for (const { 0: token, index } of text.matchAll(QUOTED_OR_COMMENT)) {
    const codes = DIRECTIVE.exec(token)?.[1].split(',') ?? [];
    for (; next < statements.length && statements[next].end <= index; next++) {
      lineBreak.lastIndex = statements[next].end;
      if (lineEnd < statements[next].end) lineEnd = lineBreak.exec(text)?.index ?? text.length;
    }
    const inside = next < statements.length && statements[next].start < index;
    const statement = statements.at(!inside && index < lineEnd ? next - 1 : next);
    if (!statement) continue;
    for (const code of codes) getOrAdd(silenced, statement, () => new Set<string>()).add(code.trim().toUpperCase());
  }
  return silenced;
}
