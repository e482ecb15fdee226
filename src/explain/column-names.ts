import type { Column } from '../rel/expr/expr.ts';
import type { PhysicalNode } from '../rel/physical/index.ts';
import { UniqueNames } from '../support/unique-names.ts';
import type { Names } from './printers.ts';

function distinctNames(named: Iterable<readonly [id: number, name: string]>): Names {
  const names = new Map<number, string>();
  const unique = new UniqueNames();
  for (const [id, wanted] of named) if (!names.has(id)) names.set(id, unique.take(wanted));
  return names;
}

/** The names that a physical plan shows for the columns going into and coming out of each operator. */
export class ColumnNames {
  private readonly known = new Map<PhysicalNode, { readonly input: Names; readonly output: Names }>();

  of(node: PhysicalNode): { readonly input: Names; readonly output: Names } {
    let names = this.known.get(node);
    if (!names) {
      const inputs = node.inputs.map((input) => this.of(input).output);
      const input = inputs.length === 1 ? inputs[0] : distinctNames(inputs.flatMap((each) => [...each]));
      names = {
        input,
        output: distinctNames(node.columns.map((column, i) => [column.id, wanted(node, column, i, input)])),
      };
      this.known.set(node, names);
    }
    return names;
  }
}

/** Only a Calc can show a renaming, so other operators pass their input's names on. */
function wanted(node: PhysicalNode, column: Column, position: number, input: Names): string {
  if (node.kind === 'Reference') return input.get(node.inputColumns[position].id) ?? column.name;
  return node.kind === 'Calc' ? column.name : (input.get(column.id) ?? column.name);
}
