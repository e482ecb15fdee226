import type { Query } from '../../syntax/index.ts';
import type { BoundQuery } from '../bound.ts';
import type { Scope } from '../scope.ts';
import { bindWith } from './common-tables.ts';
import { applyLimit, sortOutputs } from './order.ts';
import { bindSelect } from './select.ts';
import { bindSetOperation, bindValues } from './sets.ts';
import { bindTable } from './tables.ts';

export function bindQuery(query: Query, scope: Scope): BoundQuery {
  switch (query.kind) {
    case 'Select':
      return bindSelect(query, scope);
    case 'SetOperation':
      return bindSetOperation(query, scope);
    case 'Values':
      return bindValues(query, scope);
    case 'ExplicitTable':
      return bindTable(query.name, [], scope);
    case 'Built':
      return query.bind(scope);
    case 'With':
      return bindWith(query, scope);
    case 'Ordered': {
      const { input, orderBy } = query;
      const sorted =
        input.kind === 'Select' ? bindSelect(input, scope, orderBy) : sortOutputs(scope.query(input), orderBy, scope);
      return applyLimit(sorted, query);
    }
  }
}
