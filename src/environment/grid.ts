interface Heading {
  readonly name: string;
  readonly alignRight: boolean;
}

/** Rows of text in a frame of ASCII. */
export function drawGrid(headings: readonly Heading[], rows: readonly (readonly string[])[]): string {
  const cells = [headings.map(({ name }) => name), ...rows].map((row) => row.map(showControls));
  const widths = headings.map((_, i) => cells.reduce((widest, row) => Math.max(widest, widthOf(row[i])), 0));
  const pad = (text: string, i: number): string => {
    const space = ' '.repeat(widths[i] - widthOf(text));
    return headings[i].alignRight ? space + text : text + space;
  };
  const rule = `+${widths.map((width) => '-'.repeat(width + 2)).join('+')}+`;
  const [header, ...body] = cells.map((row) => `| ${row.map(pad).join(' | ')} |`);
  return [rule, header, rule, ...body, ...(body.length > 0 ? [rule] : [])].join('\n');
}

const ESCAPES: Readonly<Record<string, string>> = { '\n': '\\n', '\r': '\\r', '\t': '\\t' };

/** A value must neither break the frame nor give orders to a terminal. */
export const showControls = (text: string): string =>
  text.replace(
    /[^ -~\xa0-\uffff]/g,
    (control) => ESCAPES[control] ?? `\\x${control.charCodeAt(0).toString(16).padStart(2, '0')}`,
  );

/** In a terminal's cells: accents take none, East Asian characters and emoji take two. */
function widthOf(text: string): number {
  if (/^[ -~]*$/.test(text)) return text.length;
  const wide = text.match(
    /[\u1100-\u115f\u2e80-\ua4cf\uac00-\ud7a3\uf900-\ufaff\uff01-\uff60\u{1f300}-\u{1faff}\u{20000}-\u{3fffd}]/gu,
  );
  return [...text.replace(/\p{Mn}/gu, '')].length + (wide?.length ?? 0);
}
