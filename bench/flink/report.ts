/** Runs named checks one by one, and prints those that fail. A failure becomes the exit status. */
export async function runChecks(
  title: string,
  checks: Iterable<readonly [string, () => Promise<void>]>,
): Promise<void> {
  let [passed, all] = [0, 0];
  for (const [name, check] of checks) {
    all++;
    try {
      await check();
      passed++;
    } catch (error) {
      console.log(`FAIL ${title}, ${name}: ${(error as Error).message.slice(0, 2000)}`);
    }
  }
  console.log(`${title}: ${passed} of ${all} pass`);
  if (passed < all || all === 0) process.exitCode = 1;
}
