/** An operator that has only moved up or down its tree is the same line. */
const bare = (line: string): string => line.replace(/^[ :+-]*/, '');

/** Beyond this many pairs of lines, all of the old ones are shown as gone and all of the new ones as added. */
const MAX_PAIRS = 1e6;

/** The lines in which two printed plans differ, marked with - and +, and one line on each side. Empty for none. */
export function diffLines(before: string, after: string): string {
  const [old, fresh] = [before, after].map((text) => text.trimEnd().split('\n'));
  const [a, b] = [old.map(bare), fresh.map(bare)];
  const common = commonLengths(a, b);
  const lines: string[] = [];
  for (let i = 0, j = 0; i < a.length || j < b.length; ) {
    if (i < a.length && a[i] === b[j]) {
      lines.push(`  ${fresh[j++]}`);
      i++;
    } else if (j === b.length || (i < a.length && common(i + 1, j) >= common(i, j + 1))) lines.push(`- ${old[i++]}`);
    else lines.push(`+ ${fresh[j++]}`);
  }
  const isChange = (line?: string): boolean => line !== undefined && !line.startsWith(' ');
  const shown = [...lines.keys()].filter((i) => [lines[i - 1], lines[i], lines[i + 1]].some(isChange));
  return shown.map((i, nth) => (nth > 0 && shown[nth - 1] < i - 1 ? `  ...\n${lines[i]}` : lines[i])).join('\n');
}

/** The length of the longest common subsequence of what follows i in `a` and j in `b`. */
function commonLengths(a: readonly string[], b: readonly string[]): (i: number, j: number) => number {
  if (a.length * b.length > MAX_PAIRS) return () => 0;
  const lengths = Array.from({ length: a.length + 1 }, () => new Uint16Array(b.length + 1));
  for (let i = a.length - 1; i >= 0; i--)
    for (let j = b.length - 1; j >= 0; j--)
      lengths[i][j] = a[i] === b[j] ? lengths[i + 1][j + 1] + 1 : Math.max(lengths[i + 1][j], lengths[i][j + 1]);
  return (i, j) => lengths[i][j];
}
