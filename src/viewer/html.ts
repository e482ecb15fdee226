import type { Plan } from '../environment/plan.ts';
import { pictureOf } from './describe.ts';
import type { PageData } from './picture.ts';

/** The built viewer: all that stands before a page's data, and all after it. */
interface PageFrame {
  readonly head: string;
  readonly tail: string;
}

/** All that comes from SQL is in one JSON block, which cannot end early because it holds no `<`. */
export function writeHtml(plans: readonly Plan[], title: string, { head, tail }: PageFrame): string {
  const data: PageData = { title, pictures: plans.map(pictureOf) };
  return head + JSON.stringify(data).replaceAll('<', '\\u003c') + tail;
}
