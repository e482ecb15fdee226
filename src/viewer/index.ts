// `scoria/viewer`: plans as pictures.
import * as frame from '#viewer-page';
import { Plan } from '../environment/plan.ts';
import { fail } from '../support/error.ts';
import { writeDot } from './dot.ts';
import { writeHtml } from './html.ts';
import { writeMermaid } from './mermaid.ts';

export interface PageSettings {
  /** By default, 'Plan'. */
  readonly title?: string;
}

/** One page that needs no other file and no network. With several plans, it has a menu of them. */
export function toHtml(plans: Plan | readonly Plan[], { title = 'Plan' }: PageSettings = {}): string {
  return writeHtml(listOf(plans), String(title), frame);
}

/** A Mermaid flowchart. Several plans stand side by side. */
export function toMermaid(plans: Plan | readonly Plan[]): string {
  return writeMermaid(listOf(plans));
}

/** A graph for Graphviz. Several plans stand side by side. */
export function toDot(plans: Plan | readonly Plan[]): string {
  return writeDot(listOf(plans));
}

function listOf(plans: Plan | readonly Plan[]): readonly Plan[] {
  const list = [plans].flat();
  if (list.length > 0 && list.every((plan) => plan instanceof Plan)) return list;
  return fail(
    'USAGE',
    'a picture is made of one or more plans',
    undefined,
    'get one from planSql, or as the plan of an EXPLAIN result',
  );
}
