import type { Random } from 'fast-check';
import { sum } from '../support/lists.ts';

interface Pick {
  /** The first option is the simplest. */
  readonly index: number;
  /** Finds the option again after others have come or gone. */
  readonly key?: string;
}

/** The choices that built a value, nested as its parts are. Editing a tape and replaying it gives a similar value. */
export interface Tape {
  /** Parts with the same label can stand in for each other. */
  readonly label: string;
  readonly picks: Pick[];
  readonly parts: Tape[];
}

/** The label of a list: its one pick is its length, and its parts are its items. */
export const LIST = 'list';
export const ITEM = 'list item';

export const blankTape = (label: string): Tape => ({ label, picks: [], parts: [] });

const partsOf = ({ parts }: Tape, label: string): Tape[] => parts.filter((part) => part.label === label);

/** How likely an option is, and what it stands for. */
export type Weighted<T> = readonly [weight: number, value: T];

/**
 * What a generator makes its decisions with. It replays a tape and, where that runs out, chooses at random or,
 * without a source of randomness, chooses the simplest option.
 */
export class Choices {
  /** The choices made so far in the current part. */
  tape: Tape;

  constructor(
    private replayed: Tape | undefined,
    private readonly source?: Random,
    /** The share of choices that are the simplest although there is a source. */
    private readonly plainness: number = 0,
  ) {
    this.tape = blankTape('value');
  }

  part<T>(label: string, build: () => T): T {
    const { tape, replayed } = this;
    this.replayed = replayed && partsOf(replayed, label)[partsOf(tape, label).length];
    this.tape = blankTape(label);
    tape.parts.push(this.tape);
    const value = build();
    [this.tape, this.replayed] = [tape, replayed];
    return value;
  }

  list<T>(least: number, most: number, item: (index: number) => T): T[] {
    return this.part(LIST, () => {
      const items: T[] = [];
      for (let left = this.between(least, most); left > 0; left--)
        items.push(this.part(ITEM, () => item(items.length)));
      return items;
    });
  }

  between(least: number, most: number): number {
    const known = this.next?.index;
    const index = Math.min(known ?? this.random?.nextInt(0, most - least) ?? 0, most - least);
    this.tape.picks.push({ index });
    return least + index;
  }

  chance(percent: number): boolean {
    const isHit = this.next ? this.next.index > 0 : (this.random?.nextInt(0, 99) ?? 100) < percent;
    this.tape.picks.push({ index: Number(isHit && percent > 0) });
    return isHit && percent > 0;
  }

  of<T>(options: readonly T[]): T {
    return options[this.between(0, options.length - 1)];
  }

  /** Like `of`, but a replay keeps to the same name when the list has changed. */
  named<T extends { readonly name: string }>(options: readonly T[]): T {
    const { index: known = -1, key } = this.next ?? {};
    const found =
      known in options && options[known].name === key ? known : options.findIndex(({ name }) => name === key);
    const index = found >= 0 ? found : (this.random?.nextInt(0, options.length - 1) ?? 0);
    this.tape.picks.push({ index, key: options[index].name });
    return options[index];
  }

  /** Up to `most` different options. */
  several<T extends { readonly name: string }>(options: readonly T[], least: number, most: number): T[] {
    return options.length === 0 ? [] : [...new Set(this.list(least, most, () => this.named(options)))];
  }

  /** Runs one of some named builders. A weight of 0 rules one out. */
  oneOf<T>(options: Readonly<Record<string, Weighted<() => T>>>): T {
    const keys = Object.keys(options).filter((key) => options[key][0] > 0);
    const known = keys.indexOf(this.next?.key ?? '');
    const index = known >= 0 ? known : this.weightedIndex(keys.map((key) => options[key][0]));
    this.tape.picks.push({ index, key: keys[index] });
    return options[keys[index]][1]();
  }

  private get random(): Random | undefined {
    return this.plainness > 0 && (this.source?.nextDouble() ?? 0) < this.plainness ? undefined : this.source;
  }

  private get next(): Pick | undefined {
    return this.replayed?.picks[this.tape.picks.length];
  }

  private weightedIndex(weights: readonly number[]): number {
    let left = (this.random?.nextDouble() ?? 0) * sum(weights, Number);
    return weights.findIndex((weight) => {
      left -= weight;
      return left < 0;
    });
  }
}
