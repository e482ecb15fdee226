import { Arbitrary, type Random, Stream, Value } from 'fast-check';
import { sum } from '../support/lists.ts';
import { blankTape, Choices, ITEM, LIST, type Tape } from './choices.ts';

/** Makes a value from choices, or gives up on them. */
export type Builder<T> = (choices: Choices) => T | undefined;

/**
 * A fast-check arbitrary of what `build` makes. It shrinks a value by simplifying the choices behind it, so every
 * shrunk value is well formed. When `build` often gives up, it varies the choices of earlier successes, so a shape that
 * turned up once turns up often. It yields undefined when it has run out of attempts.
 */
export class BuiltArbitrary<T> extends Arbitrary<T | undefined> {
  private readonly successes: Tape[] = [];
  private readonly repeats = new Map<unknown, number>();

  constructor(
    private readonly build: Builder<T>,
    /** Values with the same identity are yielded only a few times. */
    private readonly identify: (value: T) => unknown,
    private attemptsLeft: number,
  ) {
    super();
  }

  generate(random: Random): Value<T | undefined> {
    let freshAttempts = random.nextInt(0, MOST_FRESH_ATTEMPTS);
    while (this.attemptsLeft-- > 0) {
      const isFresh = this.successes.length === 0 || freshAttempts-- > 0;
      const choices = isFresh
        ? new Choices(undefined, random, this.successes.length === 0 ? oneOf(PLAINNESS, random) : 0)
        : new Choices(vary(oneOf(this.successes, random), random), random);
      const value = this.build(choices);
      if (value === undefined) continue;
      const identity = this.identify(value);
      const repeats = this.repeats.get(identity) ?? 0;
      this.repeats.set(identity, repeats + 1);
      if (repeats === 0) this.successes.push(choices.tape);
      if (repeats < MOST_REPEATS) return new Value(value, { tape: choices.tape });
    }
    return new Value(undefined, { tape: blankTape('value') });
  }

  canShrinkWithoutContext(_: unknown): _ is T {
    return false;
  }

  shrink(_: T | undefined, context: unknown): Stream<Value<T | undefined>> {
    return new Stream(this.simplerThan(context as Origin));
  }

  private *simplerThan({ tape, nextEdit = 0 }: Origin): IterableIterator<Value<T | undefined>> {
    const size = sizeOf(tape);
    const edits = [...simplifications(tape)];
    for (const turn of edits.keys()) {
      const index = (nextEdit + turn) % edits.length;
      const choices = new Choices(edits[index]);
      const value = this.build(choices);
      if (value === undefined || sizeOf(choices.tape) >= size) continue;
      yield new Value(value, { tape: choices.tape, nextEdit: index });
    }
  }
}

/** Where a value came from. Shrinking goes on from the edit that last helped, since those before it have just failed. */
interface Origin {
  readonly tape: Tape;
  readonly nextEdit?: number;
}

/** How many attempts from scratch may fail before an earlier success is varied instead. */
const MOST_FRESH_ATTEMPTS = 8;
const MOST_REPEATS = 2;
/** Until something succeeds, some attempts lean to the simplest options, where coincidences are far more likely. */
const PLAINNESS = [0, 0.25, 0.5];

const oneOf = <T>(items: readonly T[], random: Random): T => items[random.nextInt(0, items.length - 1)];

const sizeOf = ({ picks, parts }: Tape): number => sum(picks, ({ index }) => 10 + index) + sum(parts, sizeOf);

function descendantsOf({ parts }: Tape, found: Tape[] = []): Tape[] {
  for (const part of parts) {
    found.push(part);
    descendantsOf(part, found);
  }
  return found;
}

/** The label of a part that is drawn anew in every variation, as the rows of tables are. */
export const VOLATILE = 'volatile';

/** Forgets a few parts, and changes a pick. */
function vary(tape: Tape, random: Random): Tape {
  const all = descendantsOf({ ...tape, parts: tape.parts.filter(({ label }) => label !== VOLATILE) });
  const [forgotten, alsoForgotten, changed] = [0, 1, 2].map(
    (i) => (i === 0 || random.nextBoolean()) && oneOf(all, random),
  );
  const copy = (part: Tape): Tape => {
    if (part === forgotten || part === alsoForgotten || part.label === VOLATILE) return blankTape(part.label);
    const picks = part === changed ? part.picks.slice(0, random.nextInt(0, part.picks.length)) : part.picks;
    return { label: part.label, picks, parts: part.parts.map(copy) };
  };
  return copy(tape);
}

/** Edits of a tape, the boldest first. */
function* simplifications(tape: Tape): Generator<Tape> {
  const { label, picks, parts } = tape;
  yield blankTape(label);
  if (label === LIST && picks[0].index > 0) {
    const shorter = [{ index: picks[0].index - 1 }];
    for (const i of parts.keys()) yield { label, picks: shorter, parts: parts.toSpliced(i, 1) };
  } else if (label !== LIST && label !== ITEM) {
    yield* descendantsOf(tape).filter((part) => part.label === label);
  }
  for (const [i, part] of parts.entries()) {
    for (const simpler of simplifications(part)) yield { label, picks, parts: parts.with(i, simpler) };
  }
  for (const [i, { index, key }] of picks.entries()) {
    for (const lower of new Set(key === undefined ? [0, index >> 1, index - 1] : [0])) {
      if (lower >= 0 && lower < index) yield { label, picks: picks.with(i, { index: lower }), parts };
    }
  }
}
