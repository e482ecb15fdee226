// One statement at a time changes the files of a folder, in whichever process it runs.
import { randomUUID } from 'node:crypto';
import { readdirSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { utimes } from 'node:fs/promises';
import { hostname } from 'node:os';
import { join } from 'node:path';
import { setTimeout } from 'node:timers/promises';

const CLAIM = /^\.scoria-lock-(\d+)@(.*)@[\w-]+$/;
const HOST = encodeURIComponent(hostname());

/** A claim is renewed far more often than this. One that is older was left by a process that died. */
const LEASE_MILLIS = 60_000;
const RETRY_MILLIS = 20;

/** How often a reader starts again when the folder changes under it. Another program may never stop adding files. */
const READ_ATTEMPTS = 3;

/**
 * Waits for a folder's lock, and gives what releases it. A contender puts down a claim of its own and then looks for
 * others, so two that come at once both step back, and no one ever has to take over another's claim.
 */
export async function lock(folder: string, onWait: () => void): Promise<() => void> {
  const name = `.scoria-lock-${process.pid}@${HOST}@${randomUUID()}`;
  const claim = join(folder, name);
  for (;;) {
    writeFileSync(claim, '');
    const others = claimsIn(folder).filter((other) => other !== name);
    if (!others.some((other) => isHeld(folder, other))) {
      for (const other of others) rmSync(join(folder, other), { force: true });
      break;
    }
    rmSync(claim, { force: true });
    await pause();
    onWait();
  }
  const renewal = setInterval(() => utimes(claim, new Date(), new Date()).catch(() => {}), LEASE_MILLIS / 10);
  return () => {
    clearInterval(renewal);
    rmSync(claim, { force: true });
  };
}

/** Lists a path's files between one change and the next. It writes nothing, so the folder may be read-only. */
export async function whileUnlocked<T>(path: string, list: () => Promise<T>): Promise<T> {
  if (!statSync(path).isDirectory()) return list();
  const isLocked = (): boolean => claimsIn(path).some((name) => isHeld(path, name));
  const changed = (): bigint => statSync(path, { bigint: true }).mtimeNs;
  for (let attempt = 1; ; attempt++) {
    let before = changed();
    for (; isLocked(); before = changed()) await pause();
    const listing = list();
    await listing.catch(() => {});
    if (!isLocked() && (changed() === before || attempt >= READ_ATTEMPTS)) return listing;
  }
}

const claimsIn = (folder: string): string[] => readdirSync(folder).filter((name) => CLAIM.test(name));

function isHeld(folder: string, name: string): boolean {
  const [, pid, host] = CLAIM.exec(name) ?? [];
  const renewed = statSync(join(folder, name), { throwIfNoEntry: false })?.mtimeMs;
  // One that has just gone may be back at once.
  if (renewed === undefined) return true;
  return Math.abs(Date.now() - renewed) < LEASE_MILLIS && (host !== HOST || isRunning(Number(pid)));
}

function isRunning(pid: number): boolean {
  try {
    return process.kill(pid, 0);
  } catch (error) {
    return Object(error).code === 'EPERM';
  }
}

const pause = (): Promise<void> => setTimeout(Math.random() * RETRY_MILLIS);
