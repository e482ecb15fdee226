import type { Span } from '../support/source.ts';

/** Quoted text is matched only so that nothing inside it is taken for a comment. */
const QUOTED_OR_COMMENT = /'[^']*'|`[^`]*`|--.*|\/\*[\s\S]*?\*\//g;
const DIRECTIVE = /^(?:--|\/\*)\s*scoria-ignore\b:?\s*([\w-]+(?:[ \t]*,[ \t]*[\w-]+)*)/;

/**
 * For each statement, the codes named by `-- scoria-ignore CODE` comments: those before it, inside it, or after it on
 * its last line.
 */
export function silencedCodes(text: string, statements: readonly Span[]): ReadonlySet<string>[] {
  const silenced = statements.map(() => new Set<string>());
  if (!text.includes('scoria-ignore')) return silenced;
  let next = 0;
  for (const { 0: token, index } of text.matchAll(QUOTED_OR_COMMENT)) {
    const codes = DIRECTIVE.exec(token)?.[1].split(',') ?? [];
    while (next < statements.length && statements[next].end <= index) next++;
    const inside = next < statements.length && statements[next].start < index;
    const trailing =
      codes.length > 0 && next > 0 && !inside && !/[\r\n]/.test(text.slice(statements[next - 1].end, index));
    for (const code of codes) silenced[trailing ? next - 1 : next]?.add(code.trim().toUpperCase());
  }
  return silenced;
}
