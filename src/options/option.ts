import { Map as ImmutableMap } from 'immutable';
import { fail } from '../support/error.ts';
import { didYouMean } from '../support/suggest.ts';

/** How an option's text is read. */
export interface OptionType<T> {
  /** What it takes, for error messages and the manual: 'true or false'. */
  readonly expected: string;
  readonly choices?: readonly string[];
  /** Undefined when the text is no such value. */
  parse(text: string): T | undefined;
}

export interface Option<T> {
  readonly key: string;
  readonly type: OptionType<T>;
  readonly defaultText: string;
  readonly defaultValue: T;
  readonly description: string;
}

export function parseOption<T>({ key, type }: Pick<Option<T>, 'key' | 'type'>, text: string): T {
  const value = type.parse(text.trim());
  if (value !== undefined) return value;
  fail(
    'INVALID_OPTION',
    `'${key}' takes ${type.expected}, not '${text}'`,
    undefined,
    didYouMean(text, type.choices ?? []),
  );
}

export function option<T>(key: string, type: OptionType<T>, defaultText: string, description: string): Option<T> {
  return { key, type, defaultText, defaultValue: parseOption({ key, type }, defaultText), description };
}

/** The options that have been set: an immutable map from key to text. */
export class Options {
  static readonly DEFAULTS: Options = new Options(ImmutableMap());
  readonly #parsed = new Map<string, unknown>();

  private constructor(readonly entries: ImmutableMap<string, string>) {}

  get<T>(option: Option<T>): T {
    let value = this.#parsed.get(option.key) as T | undefined;
    if (value === undefined) {
      const text = this.entries.get(option.key);
      value = text === undefined ? option.defaultValue : parseOption(option, text);
      this.#parsed.set(option.key, value);
    }
    return value;
  }

  set(key: string, text: string): Options {
    return new Options(this.entries.set(key, text));
  }

  reset(key: string): Options {
    return new Options(this.entries.remove(key));
  }
}
