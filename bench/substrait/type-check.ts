// Derives the type of every field and expression of a plan from its JSON alone, and holds each call to its declaration.
import { OWN_EXTENSION } from '../../src/export/substrait/terms.ts';
import {
  bare,
  type Extension,
  type FunctionKind,
  resultOf,
  shortName,
  show,
  signatureOf,
  type Type,
} from './standard.ts';

/** Any field of a message is read as if it were there. */
interface Json extends Array<Json> {
  // biome-ignore lint/suspicious/noExplicitAny: a plan's JSON, which this file is there to check
  readonly [field: string]: any;
}

/** What the manual says of Scoria's own extension. */
const OWN: Extension = {
  urn: OWN_EXTENSION,
  scalar_functions: [{ name: 'negate', impls: [{ args: [{ value: 'decimal<P,S>' }], return: 'decimal<P,S>' }] }],
  aggregate_functions: ['min', 'max'].map((name) => ({
    name,
    impls: [
      { args: [{ value: 'string' }], nullability: 'DECLARED_OUTPUT', return: 'string?' },
      { args: [{ value: 'precision_time<P>' }], nullability: 'DECLARED_OUTPUT', return: 'precision_time?<P>' },
    ],
  })),
};

const only = (message: Json): [string, Json] => Object.entries(message)[0];

function typeOf(json: Json): Type {
  const [kind, { precision, scale, type, key, value, types = [], nullability }] = only(json);
  const inside = [type, key, value, ...types].filter(Boolean).map((part) => bare(typeOf(part)));
  const parameters = [precision, scale, ...inside].filter((parameter) => parameter !== undefined);
  return { name: shortName(kind), parameters, nullable: nullability === 'NULLABILITY_NULLABLE' };
}

const orNull = (type: Type): Type => ({ ...type, nullable: true });
const BOOLEAN: Type = { name: 'bool', parameters: [], nullable: false };

/** What is wrong with a plan. The signatures that it uses are added to `used`. */
export function faultsOf(written: object, extensions: readonly Extension[], used: Set<string>): string[] {
  const plan = written as Json;
  const faults: string[] = [];

  function alike(types: readonly Type[], what: string): Type {
    if (new Set(types.map(bare)).size > 1) faults.push(`${what} of ${types.map(bare).join(', ')}`);
    return { ...types[0], nullable: types.some(({ nullable }) => nullable) };
  }

  function call(json: Json, kinds: readonly FunctionKind[], fields: readonly Type[]): Type {
    const { name, extensionUrnReference } = plan.extensions
      .map((each: Json) => each.extensionFunction)
      .find((each: Json) => each.functionAnchor === json.functionReference);
    const { urn } = plan.extensionUrns.find((each: Json) => each.extensionUrnAnchor === extensionUrnReference);
    const args: (Type | string)[] = json.arguments.map((arg: Json) => arg.enum ?? expression(arg.value, fields));
    const declared = typeOf(json.outputType);
    const extension = [...extensions, OWN].find((each) => each.urn === urn);
    const implementation = kinds
      .flatMap((kind) => extension?.[`${kind}_functions`] ?? [])
      .flatMap((fn) => fn.impls.filter((each) => `${fn.name}:${signatureOf(each)}` === name))[0];
    const result = implementation ? resultOf(implementation, args) : `${urn} lacks it`;
    const fault = (reason: string): unknown =>
      faults.push(`${name}(${args.map((arg) => (typeof arg === 'string' ? arg : show(arg)))}): ${reason}`);
    if (typeof result === 'string') fault(result);
    else if (show(result) !== show(declared)) fault(`it gives ${show(result)}, not ${show(declared)}`);
    for (const { name: option, preference } of implementation ? json.options : [])
      if (!implementation.options?.[option]?.values.includes(preference[0])) fault(`it lacks ${option} ${preference}`);
    used.add(`${urn} ${name}`);
    return declared;
  }

  function expression(message: Json, fields: readonly Type[]): Type {
    const [kind, json] = only(message);
    const at = (part: Json): Type => expression(part, fields);
    switch (kind) {
      case 'literal':
        return json.null ? typeOf(json.null) : literal(json);
      case 'selection':
        return json.expression ? member(json) : fields[json.directReference.structField.field];
      case 'cast':
        at(json.input);
        return typeOf(json.type);
      case 'ifThen':
        alike([BOOLEAN, ...json.ifs.map((each: Json) => at(each.if))], 'conditions');
        return alike([...json.ifs.map((each: Json) => at(each.then)), at(json.else)], 'branches');
      case 'singularOrList':
        return { ...BOOLEAN, nullable: alike([json.value, ...json.options].map(at), 'a list').nullable };
      case 'scalarFunction':
        return call(json, ['scalar'], fields);
      case 'windowFunction':
        return call(json, ['window', 'aggregate'], fields);
      default:
        throw new Error(`no type for the expression ${kind}`);
    }

    function member({ expression: struct, directReference }: Json): Type {
      const text = String(at(struct).parameters[directReference.structField.field]);
      const [, name, inside] = /^(\w+)(?:<(.*)>)?$/.exec(text) ?? [];
      const isNumeric = /^[\d,]+$/.test(inside ?? '');
      return { name, parameters: isNumeric ? inside.split(',').map(Number) : inside ? [inside] : [], nullable: true };
    }
  }

  function literal(json: Json): Type {
    const [kind, { precision, scale }] = only(json);
    return typeOf({ [kind]: { precision, scale } } as unknown as Json);
  }

  function relation(message: Json): Type[] {
    const [kind, json] = only(message);
    const input = json.input ? relation(json.input) : [];
    const over = (parts: readonly Json[], fields = input): Type[] => parts.map((part) => expression(part, fields));
    switch (kind) {
      case 'read': {
        const fields: Type[] = json.baseSchema.struct.types.map(typeOf);
        return json.projection?.select.structItems.map(({ field }: Json) => fields[field]) ?? fields;
      }
      case 'filter':
        alike([BOOLEAN, ...over([json.condition])], 'a filter');
        return input;
      case 'project': {
        const fields = [...input, ...over(json.expressions)];
        return json.common?.emit.outputMapping.map((place: number) => fields[place]) ?? fields;
      }
      case 'aggregate':
        return [
          ...over(json.groupingExpressions),
          ...json.measures.map(({ measure }: Json) => call(measure, ['aggregate'], input)),
        ];
      case 'cross':
      case 'join': {
        const [left, right] = [json.left, json.right].map(relation);
        if (json.expression) alike([BOOLEAN, ...over([json.expression], [...left, ...right])], 'a join');
        if (/SEMI|ANTI/.test(json.type)) return left;
        return [
          ...(/RIGHT|OUTER/.test(json.type) ? left.map(orNull) : left),
          ...(/LEFT|OUTER/.test(json.type) ? right.map(orNull) : right),
        ];
      }
      case 'set': {
        const inputs: Type[][] = json.inputs.map(relation);
        return inputs[0].map((_, i) =>
          alike(
            inputs.map((fields) => fields[i]),
            'a union',
          ),
        );
      }
      case 'reference':
        return relation(plan.relations[json.subtreeOrdinal].rel);
      default:
        return input;
    }
  }

  for (const { root } of plan.relations) if (root) relation(root.input);
  return faults;
}
