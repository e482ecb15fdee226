import { Allowance } from './allowance.ts';

/** Edits needed to turn one word into the other; swapping two neighbours counts as one. */
function editDistance(a: string, b: string): number {
  let twoBack: number[] = [];
  let previous = Array.from({ length: b.length + 1 }, (_, j) => j);
  for (let i = 1; i <= a.length; i++) {
    const current = [i];
    for (let j = 1; j <= b.length; j++) {
      current[j] = Math.min(previous[j] + 1, current[j - 1] + 1, previous[j - 1] + (a[i - 1] === b[j - 1] ? 0 : 1));
      const swapped = i > 1 && j > 1 && a[i - 1] === b[j - 2] && a[i - 2] === b[j - 1];
      if (swapped) current[j] = Math.min(current[j], twoBack[j - 2] + 1);
    }
    [twoBack, previous] = [previous, current];
  }
  return previous[b.length];
}

/** No more than the edits needed, and much quicker to find. */
function lettersLacking(a: string, b: string): number {
  let count = 0;
  for (let i = 0; i < a.length; i++) if (!b.includes(a[i])) count++;
  return count;
}

/** Nobody types a longer one, and comparing takes the square of the length. */
const MAX_NAME_LENGTH = 128;

/** The candidate that `name` is most likely a slip for, if any is close. Case is ignored. */
export function nearest(name: string, candidates: Iterable<string>): string | undefined {
  if (name.length > MAX_NAME_LENGTH) return undefined;
  let best: string | undefined;
  let allowed = Math.min(3, Math.floor(name.length / 3));
  for (const candidate of candidates) {
    if (Math.abs(candidate.length - name.length) > allowed) continue;
    const [a, b] = [name.toLowerCase(), candidate.toLowerCase()];
    if (lettersLacking(a, b) > allowed) continue;
    const distance = editDistance(a, b);
    if (distance <= allowed) [best, allowed] = [candidate, distance - 1];
  }
  return best;
}

/** The names that are compared for the errors of one script. Errors times names would be the square of its length. */
export const SUGGESTIONS = new Allowance(500_000);

/** A hint for an error about an unknown name. A long list of candidates is best given as a function. */
export function didYouMean(name: string, candidates: Iterable<string> | (() => Iterable<string>)): string | undefined {
  if (SUGGESTIONS.remaining === 0) return undefined;
  const names = [...(typeof candidates === 'function' ? candidates() : candidates)];
  SUGGESTIONS.take(Math.min(names.length, SUGGESTIONS.remaining));
  const found = nearest(name, names);
  return found === undefined ? undefined : `did you mean '${found}'?`;
}
