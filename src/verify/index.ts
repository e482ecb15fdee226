export { checkProgram, type ProgramCheckOptions } from './check-program.ts';
export { type CheckOptions, checkRule } from './check-rule.ts';
export type { OperatorGenerator } from './draft.ts';
export type { Report } from './property.ts';
