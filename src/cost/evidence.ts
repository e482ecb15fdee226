/** The odds, before looking at a sample, that a belief such as independence is wrong. */
const DOUBT = 0.5;

/** The same, when the rest of the sample has borne the belief out. */
const SLIGHT_DOUBT = 0.02;

/**
 * The share of a population that passes, when `passed` of `tried` sampled rows did and `expected` was believed.
 * A belief that explains the sample is kept, since it has no sampling noise. One that does not gives way to what
 * was seen, which leans on `otherwise` while there is little of it.
 */
export const weighEvidence = (passed: number, tried: number, expected: number, otherwise: number = expected): number =>
  weigh(passed, tried, expected, otherwise, DOUBT);

/** As `weighEvidence`, for a belief that takes more to overturn. */
export const weighAgainstFirmBelief = (passed: number, tried: number, expected: number): number =>
  weigh(passed, tried, expected, expected, SLIGHT_DOUBT);

function weigh(passed: number, tried: number, expected: number, otherwise: number, doubt: number): number {
  const seen = (passed + otherwise / 2) / (tried + 1 / 2);
  const surprise = surpriseOf(passed, tried * expected) + surpriseOf(tried - passed, tried * (1 - expected));
  const odds = (doubt * Math.exp(surprise)) / (1 + tried * expected * (1 - expected)) ** 0.25;
  return seen + (expected - seen) / (1 + odds);
}

/** One term of the log-likelihood ratio between what was seen and what was expected. */
const surpriseOf = (seen: number, expected: number): number =>
  seen === 0 ? 0 : seen * Math.log(seen / Math.max(0, expected));
