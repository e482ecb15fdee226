import { ScoriaError } from '../../support/error.ts';
import type { Call, Expr } from '../expr/expr.ts';
import { widestType } from '../types/coercion.ts';
import { withoutAttribute } from '../types/families.ts';
import type { SqlType } from '../types/type.ts';
import type { Value } from '../values/value.ts';
import type { Evaluator, NullBehaviour, Operand, Resolution, Runtime, ScalarFunction } from './function.ts';
import type { Param } from './params.ts';

type Params = readonly Param<unknown>[];
type Arguments<P extends Params> = { -readonly [K in keyof P]: P[K] extends Param<infer T> ? T : never };
type Implementation<P extends Params> = (...args: Extract<Arguments<P>, unknown[]>) => Value;

/** A result's type, or how to derive it. Undefined refuses operands that fit one by one and not together. */
export type ResultRule =
  | SqlType
  | ((operands: readonly Operand[]) => SqlType | (Partial<Resolution> & { readonly type: SqlType }) | undefined);

interface Signature {
  readonly params: Params;
  readonly result: ResultRule;
}

/** One way to call a scalar function. */
export interface Form extends Signature {
  prepare(call: Call, runtime: Runtime): (...args: never) => Value;
}

export const form = <const P extends Params>(params: P, result: ResultRule, evaluate: Implementation<P>): Form =>
  formWith(params, result, () => evaluate);

/** A form whose implementation depends on the call's types or on the run. */
export function formWith<const P extends Params>(
  params: P,
  result: ResultRule,
  prepare: (call: Call, runtime: Runtime) => Implementation<P>,
): Form {
  return { params, result, prepare };
}

export const firstType = ([first]: readonly Operand[]): SqlType => withoutAttribute(first.type);

/** The result has the operands' widest type, to which they are all converted. */
export function unified(operands: readonly Operand[]): Omit<Resolution, 'nullable'> | undefined {
  const common = widestType(operands.map((operand) => operand.type));
  return common && { type: withoutAttribute(common), coercions: operands.map(() => common) };
}

export const anyNullable = (operands: readonly Operand[]): boolean => operands.some((operand) => operand.nullable);

export const operandOf = (expr: Expr, nullable: boolean = true): Operand => ({
  type: expr.type,
  nullable,
  value: expr.kind === 'Literal' ? expr.value : undefined,
});

const paramAt = (params: Params, index: number): Param<unknown> => params[Math.min(index, params.length - 1)];

function fits(params: Params, operands: readonly Operand[]): boolean {
  if (operands.length > params.length && params.at(-1)?.arity !== 'repeated') return false;
  if (operands.length < params.length && params[operands.length].arity !== 'optional') return false;
  return operands.every((operand, i) => paramAt(params, i).accepts(operand));
}

/** Resolves by the first signature that fits. `isNullable` serves where its rule does not say. */
export function resolveBy(
  signatures: readonly Signature[],
  operands: readonly Operand[],
  isNullable: (operands: readonly Operand[]) => boolean,
): Resolution | undefined {
  const signature = signatures.find(({ params }) => fits(params, operands));
  if (!signature) return undefined;

  const result = typeof signature.result === 'function' ? signature.result(operands) : signature.result;
  if (!result) return undefined;
  const nullable = isNullable(operands);
  return 'kind' in result ? { type: result, nullable } : { nullable, ...result };
}

export function describeSignatures(
  name: string,
  signatures: readonly Signature[],
  syntax?: ScalarFunction['syntax'],
): string {
  const describe = ({ params }: Signature): string => {
    const names = params.map((p) => (p.arity === 'optional' ? `[${p.name}]` : p.arity ? `${p.name}...` : p.name));
    if (syntax === 'infix') return [names.slice(0, 2).join(` ${name} `), ...names.slice(2)].join(' ');
    if (syntax === 'prefix') return `${name} ${names[0]}`;
    if (syntax === 'postfix') return `${names[0]} ${name}`;
    return syntax === 'niladic' ? name : `${name}(${names.join(', ')})`;
  };
  return [...new Set(signatures.map(describe))].join('\n');
}

/** By default a function is strict and deterministic, and cannot fail. */
export interface Traits extends Partial<Omit<ScalarFunction, 'name' | 'resolve'>> {
  /** The nullability that Flink declares, where it does not follow from `nulls`. */
  readonly declared?: (operands: readonly Operand[]) => boolean;
}

export const always = (): boolean => true;
export const never = (): boolean => false;

/** For a function that gives NULL for arguments that it can make nothing of. */
export const PARTIAL: Traits = { nulls: 'propagating' };
/** For a function that can give NULL for arguments that are not, though Flink declares that it cannot. */
export const DECLARED_STRICT: Traits = { ...PARTIAL, declared: anyNullable };
/** For a strict function whose result Flink nonetheless declares nullable. */
export const DECLARED_NULLABLE: Traits = { declared: always };

function declaredBy(nulls: NullBehaviour): (operands: readonly Operand[]) => boolean {
  if (typeof nulls === 'function') return (operands) => nulls(operands.map((operand) => operand.nullable));
  return nulls === 'strict' ? anyNullable : nulls === 'never' ? never : always;
}

/** A scalar function that takes the given forms. The first that fits a call is the one used. */
export function define(
  name: string,
  forms: Form | readonly Form[],
  { declared, ...traits }: Traits = {},
): ScalarFunction {
  const all = 'params' in forms ? [forms] : forms;
  const isNullable = declared ?? declaredBy(traits.nulls ?? 'strict');
  return {
    name,
    get signature() {
      return describeSignatures(name, all, traits.syntax);
    },
    nulls: 'strict',
    determinism: 'deterministic',
    canFail: never,
    resolve: (operands) => resolveBy(all, operands, isNullable),
    compile: (call, args, runtime) => compileForm(formOf(all, call), call, args, runtime),
    ...traits,
  };
}

/** A scalar function that has one form. */
export function scalar<const P extends Params>(
  name: string,
  params: P,
  result: ResultRule,
  evaluate: Implementation<P>,
  traits?: Traits,
): ScalarFunction {
  return define(name, form(params, result, evaluate), traits);
}

function formOf(forms: readonly Form[], call: Call): Form {
  const operands = call.args.map((arg) => operandOf(arg));
  return forms.find(({ params }) => fits(params, operands)) ?? forms[0];
}

function compileForm<R>(
  { params, prepare }: Form,
  call: Call,
  args: readonly Evaluator<R>[],
  runtime: Runtime,
): Evaluator<R> {
  const evaluate = prepare(call, runtime);
  const firstRepeated = params.findIndex((param) => param.arity === 'repeated');
  return (row) => {
    const values = args.map((arg) => arg(row));
    if (values.some((value, i) => value === null && !paramAt(params, i).takesNull)) return null;
    try {
      runtime.meter?.charge(call, values);
      const read = values.map((value, i) =>
        value === null ? null : paramAt(params, i).read(value, call.args[i].type, runtime),
      );
      if (firstRepeated >= 0) read.push(read.splice(firstRepeated));
      return Reflect.apply(evaluate, undefined, read);
    } catch (error) {
      throw error instanceof ScoriaError ? error.at(call.span) : error;
    }
  };
}

/** For a function that gives no form, since it skips arguments or only the binder makes calls of it. */
export function special(
  fn: Pick<ScalarFunction, 'name' | 'signature' | 'nulls' | 'compile'> & Partial<ScalarFunction>,
): ScalarFunction {
  return { determinism: 'deterministic', canFail: never, resolve: () => undefined, ...fn };
}

/** What an action gives, or undefined if it ends in a ScoriaError. */
export function unlessRefused<T>(action: () => T): T | undefined {
  try {
    return action();
  } catch (error) {
    if (error instanceof ScoriaError) return undefined;
    throw error;
  }
}

/** For `canFail`: true unless the argument is absent, or is a literal string that `isValid`. */
export function mayBeInvalid(call: Call, index: number, isValid: (text: string) => boolean): boolean {
  const value = literalAt(call, index);
  return index < call.args.length && (typeof value !== 'string' || !isValid(value));
}

/** The value of an argument that is a literal. */
export function literalAt({ args }: Call, index: number): Value | undefined {
  const arg = args.at(index);
  return arg?.kind === 'Literal' ? arg.value : undefined;
}
