import { OWN_EXTENSION } from '../export/substrait/terms.ts';
import { type Column, ColumnFactory, type Expr } from '../rel/expr/expr.ts';
import { extend, type Rel } from '../rel/logical/index.ts';
import type { Order } from '../rel/order.ts';
import type { Bound } from '../sql/binder/bound.ts';
import type { Node } from './node.ts';

/** A relation that has been read. */
export interface Rows {
  /** It has the fields and the columns of the order, and may have more. */
  readonly plan: Rel;
  /** By position. A column may be there twice. */
  readonly fields: readonly Bound<Column>[];
  readonly order: Order;
}

/** The relations around a subquery, innermost first. */
export type Outer = readonly { readonly fields: Rows['fields']; readonly anchor?: number }[];

const STANDARD = /^extension:io\.substrait:|(^|\/)functions_\w+\.yaml$|substrait-io\/substrait\/.*extensions\/$/;

/** What the parts of one plan share. */
export class Context {
  readonly columns = new ColumnFactory();
  /** DataFusion departs from the standard in a few places, and its plans must be read as it means them. */
  readonly isFromDataFusion: boolean;
  private readonly functions = new Map<bigint, { readonly name: string; readonly extension?: string }>();

  constructor(
    plan: Node,
    /** Expressions hold relations, and relations expressions. They meet here. */
    readonly relation: (node: Node, outer: Outer) => Rows,
  ) {
    this.isFromDataFusion = plan.get('version').get('producer').text() === 'datafusion';
    const [urns, uris] = ['Urn', 'Uri'].map(
      (form) =>
        new Map(
          plan
            .get(`extension${form}s`)
            .list()
            .map((each) => [each.get(`extension${form}Anchor`).long(), each.get(form.toLowerCase()).text()]),
        ),
    );
    for (const declaration of plan.get('extensions').list()) {
      const fn = declaration.get('extensionFunction');
      if (!fn.exists) continue;
      const anchor = fn.get('functionAnchor');
      if (this.functions.has(anchor.long())) anchor.malformed(`two functions have the anchor ${anchor.long()}`);
      const extension =
        urns.get(fn.get('extensionUrnReference').long()) ?? uris.get(fn.get('extensionUriReference').long());
      this.functions.set(anchor.long(), { name: fn.need('name').text().split(':')[0], extension });
    }
  }

  /** The name of a call's function, without its signature. */
  nameOf(call: Node): string {
    const reference = call.get('functionReference');
    const { name, extension } =
      this.functions.get(reference.long()) ?? reference.malformed(`no function has the anchor ${reference.long()}`);
    if (extension && extension !== OWN_EXTENSION && !STANDARD.test(extension))
      call.unsupported(`the function ${name} of ${extension}`);
    return name;
  }
}

/** The input of an operator whose expressions are being read. Those that must be columns are added to it. */
export class Input {
  plan: Rel;
  readonly fields: Rows['fields'];

  constructor(
    { plan, fields }: Pick<Rows, 'plan' | 'fields'>,
    readonly context: Context,
    readonly outer: Outer,
    /** The anchor of the operator, by which subqueries may refer to it. */
    readonly anchor?: number,
  ) {
    this.plan = plan;
    this.fields = fields;
  }

  columnFor(expr: Expr): Column {
    if (expr.kind === 'Column' && this.plan.columnSet.has(expr)) return expr;
    const column = this.context.columns.create('$f', expr.type);
    this.plan = extend(this.plan, [{ column, expr }]);
    return column;
  }
}
