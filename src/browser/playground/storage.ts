// The draft outlives a reload. A browser may refuse storage, and the playground then works without it.
import type { Draft } from './protocol.ts';

const KEY = 'scoria.playground';

export function loadDraft(): Draft | undefined {
  try {
    const { sql, statistics, mode } = JSON.parse(localStorage.getItem(KEY) ?? '{}');
    if (typeof sql !== 'string' || typeof statistics !== 'string') return undefined;
    return { sql, statistics, mode: mode === 'batch' ? mode : 'streaming' };
  } catch {
    return undefined;
  }
}

export function saveDraft(draft: Draft): void {
  try {
    localStorage.setItem(KEY, JSON.stringify(draft));
  } catch {
    // The draft is still in the editors.
  }
}
