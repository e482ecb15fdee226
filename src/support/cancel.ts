import { fail } from './error.ts';

export function checkCancelled(signal: AbortSignal | undefined): void {
  if (signal?.aborted) fail('CANCELLED', 'the statement was cancelled');
}
