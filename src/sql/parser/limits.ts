/** Characters in one statement. */
export const MAX_LENGTH = 16_000_000;

/** Levels of parentheses, subqueries, calls and CASE. One takes up to 3 KB of Node's stack, which has under 1 MB. */
export const MAX_NESTING = 250;

/**
 * Levels of the syntax tree. Each operator of `a + b + c` and each join adds one; AND, OR, IN lists and a run of one
 * set operator are flat. Later stages recurse over the tree, so this keeps them within the stack.
 */
export const MAX_HEIGHT = 1_300;
