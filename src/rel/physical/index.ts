export * from './batch.ts';
export * from './common.ts';
export * from './plan.ts';
export * from './streaming.ts';
export * from './time.ts';
export * from './traits.ts';
