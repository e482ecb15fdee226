import { fail } from '../../support/error.ts';
import { clamp } from '../../support/numbers.ts';
import { fromMillis, NANOS_PER_DAY, NANOS_PER_MILLI } from './datetime.ts';

/** Whatever knows the session's time zone. It is asked only when a value depends on it. */
export interface Zoned {
  readonly timeZone: string;
}

export const UTC: Zoned = { timeZone: 'UTC' };

/** How many milliseconds a zone's clocks are ahead of UTC at an instant. */
type Offsets = (millis: number) => number;

const FIXED_ZONE = /^(?:(?:UTC|GMT|Z)|(?:UTC|GMT)?([+-])(\d\d?)(?::?(\d\d))?(?::(\d\d))?)$/;
const LATEST_DATE = 8e15;
const zones = new Map<string, Offsets>();

export function fixedOffset(name: string): number | undefined {
  const [matched, sign, hours = 0, minutes = 0, seconds = 0] = FIXED_ZONE.exec(name) ?? [];
  if (!matched) return undefined;
  return (sign === '-' ? -1000 : 1000) * (Number(hours) * 3600 + Number(minutes) * 60 + Number(seconds));
}

function loadZone(timeZone: string): Offsets | undefined {
  const fixed = fixedOffset(timeZone);
  if (fixed !== undefined) return () => fixed;
  try {
    const format = new Intl.DateTimeFormat('en-US', { timeZone, timeZoneName: 'longOffset' });
    return (millis) => {
      const text = format.format(clamp(millis, -LATEST_DATE, LATEST_DATE));
      return fixedOffset(text.slice(text.indexOf('GMT'))) ?? 0;
    };
  } catch {
    return undefined;
  }
}

function findZone(name: string): Offsets | undefined {
  const offsets = zones.get(name) ?? loadZone(name);
  if (offsets) zones.set(name, offsets);
  return offsets;
}

/** Whether it is a region such as 'Asia/Tokyo' or an offset such as 'GMT+08:00'. */
export const isTimeZone = (name: string): boolean => findZone(name) !== undefined;

function offsetAt(instant: bigint, { timeZone }: Zoned): bigint {
  const offsets = findZone(timeZone) ?? fail('RUNTIME', `there is no time zone '${timeZone}'`);
  return fromMillis(offsets(Number(instant / NANOS_PER_MILLI)));
}

/** What the zone's clocks show at an instant. */
export const toLocal = (instant: bigint, zone: Zoned): bigint => instant + offsetAt(instant, zone);

/** When the zone's clocks show a time. Around a change of offset, a skipped or repeated time takes the older one. */
export function toInstant(local: bigint, zone: Zoned): bigint {
  const older = local - offsetAt(local - NANOS_PER_DAY, zone);
  const newer = local - offsetAt(local + NANOS_PER_DAY, zone);
  return toLocal(older, zone) !== local && toLocal(newer, zone) === local ? newer : older;
}

/** As `toInstant`, but a repeated time is the later of the two, as it is to Java's SimpleDateFormat. */
export function toLaterInstant(local: bigint, zone: Zoned): bigint {
  const newer = local - offsetAt(local + NANOS_PER_DAY, zone);
  return toLocal(newer, zone) === local ? newer : toInstant(local, zone);
}
