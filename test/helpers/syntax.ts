import { ScoriaError } from '../../src/support/error.ts';

const isEmpty = (value) => value === undefined || value === false || value?.length === 0;

/** A syntax tree on one line, without spans or what is absent: `Binary(+ a 1)`. */
export function sketch(node) {
  if (Array.isArray(node)) return `[${node.map(sketch).join(' ')}]`;
  if (typeof node !== 'object') return String(node);
  if ('quoted' in node) return node.name;
  if ('parts' in node) return node.parts.map(sketch).join('.');
  if (node.kind === 'Literal') return node.type === 'integer' ? node.text : `${node.type}:${node.text}`;
  if (node.nullable === false) return `${sketch({ ...node, nullable: undefined })}!`;
  const { kind = '', span, clause, ...fields } = node;
  const parts = Object.entries(fields).filter(([, value]) => !isEmpty(value));
  return `${kind}(${parts.map(([key, value]) => (value === true ? key : sketch(value))).join(' ')})`;
}

/** The ScoriaError that `run` throws, if any. Anything else that it throws fails the test. */
export function refusalOf(run) {
  try {
    run();
    return undefined;
  } catch (error) {
    if (error instanceof ScoriaError) return error;
    throw error;
  }
}
