import { EVALUATIONS } from './evaluation.ts';
import type { Family } from './family.ts';
import { JOINS } from './joins.ts';
import { LISTS } from './lists.ts';
import { SCRIPTS } from './scripts.ts';
import { STACKS } from './stacks.ts';

export const FAMILIES: readonly Family[] = [...JOINS, ...LISTS, ...STACKS, ...EVALUATIONS, ...SCRIPTS];
