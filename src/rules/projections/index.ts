import type { Rule } from '../../search/rule.ts';
import { mergeProjects, removeIdentityProject } from './merge.ts';

export { removeAliases } from './aliases.ts';
export { shareSubexpressions } from './common-subexpressions.ts';
export { pruneColumns } from './prune.ts';

export const PROJECTION_RULES: readonly Rule[] = [removeIdentityProject, mergeProjects];
