export type * from './definitions.ts';
export type * from './expressions.ts';
export type * from './match-recognize.ts';
export type * from './names.ts';
export type * from './queries.ts';
export type * from './statements.ts';
export type * from './types.ts';
