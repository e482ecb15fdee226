export * from './dependencies.ts';
export * from './keys.ts';
export * from './nulls.ts';
export * from './row-bounds.ts';
