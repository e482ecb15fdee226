import { diffLines } from '../../framework/diff.ts';
import { fail } from '../../support/error.ts';
import type { Source } from '../../support/source.ts';
import { counted } from '../../support/text.ts';
import type { BenchArguments } from './arguments.ts';
import type { Measurement } from './measure.ts';
import { type Figure, FORMAT, HEADINGS, rounded } from './report.ts';

const keyOf = ({ query, configuration }: Measurement): string => `${query} (${configuration})`;

export function parseBaseline({ text, name }: Source): readonly Measurement[] {
  const isMeasurement = (it: Measurement): boolean =>
    [it.query, it.configuration, it.plan ?? it.error].every((each) => typeof each === 'string') &&
    Object.keys(HEADINGS).every((figure) => typeof (it[figure as Figure] ?? 0) === 'number');
  try {
    const { format, results } = JSON.parse(text);
    if (format === FORMAT && results.every(isMeasurement)) return results;
  } catch {
    // Whatever is wrong with it, the remedy is the same.
  }
  return fail('BAD_DATA', `${name} is not a baseline`, undefined, 'write one with scoria bench FOLDER --save FILE');
}

interface Comparison {
  readonly text: string;
  readonly regressions: number;
}

export function compare(
  baseline: readonly Measurement[],
  results: readonly Measurement[],
  limits: BenchArguments,
): Comparison {
  const earlier = new Map(baseline.map((result) => [keyOf(result), result]));
  if (!results.some((result) => earlier.has(keyOf(result)))) fail('BAD_DATA', 'the baseline has none of these queries');
  const lines: string[] = [];
  let [changed, regressions] = [0, 0];
  for (const now of results) {
    const before = earlier.get(keyOf(now));
    earlier.delete(keyOf(now));
    if (!before) lines.push(`${keyOf(now)}: not in the baseline`);
    if (before?.plan && now.plan && before.plan !== now.plan) {
      changed++;
      lines.push(
        `${keyOf(now)}: the plan changed; cost ${rounded(before.cost)} → ${rounded(now.cost)}`,
        diffLines(before.plan, now.plan),
      );
    }
    const faults = faultsOf(before, now, limits);
    if (faults.length > 0) lines.push(`${keyOf(now)}: REGRESSION: ${faults.join('; ')}`);
    regressions += Math.min(1, faults.length);
  }
  for (const key of earlier.keys()) lines.push(`${key}: only in the baseline`);
  lines.push(`Against the baseline: ${counted(changed, 'changed plan')}, ${counted(regressions, 'regression')}.`);
  return { text: `${lines.join('\n').replace(/[^\P{Cc}\n]/gu, ' ')}\n`, regressions };
}

function faultsOf(
  before: Measurement | undefined,
  now: Measurement,
  { maxGrowth, maxSlowdown }: BenchArguments,
): string[] {
  if (now.error !== undefined) return before?.error === undefined ? [`it fails with ${now.error}`] : [];
  const grown = (factor: number) => (old: number, fresh: number) => fresh > old * factor;
  const isWorse: Partial<Record<Figure, (old: number, fresh: number) => boolean>> = {
    rows: (old, fresh) => old !== fresh,
    cost: grown(maxGrowth),
    qError: grown(maxGrowth),
    worstQError: grown(maxGrowth),
    planMs: grown(maxSlowdown),
    runMs: grown(maxSlowdown),
  };
  return (Object.keys(isWorse) as Figure[]).flatMap((figure) => {
    const [old, fresh] = [before?.[figure], now[figure]];
    const isFault = old !== undefined && fresh !== undefined && isWorse[figure]?.(old, fresh);
    return isFault ? [`${HEADINGS[figure]} ${rounded(old)} → ${rounded(fresh)}`] : [];
  });
}
