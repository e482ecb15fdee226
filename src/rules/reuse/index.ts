export { reuseCommonSubplans } from './common-subplans.ts';
export { pushFiltersIntoDefinitions } from './filters.ts';
export { inlineDefinitions } from './inline.ts';
