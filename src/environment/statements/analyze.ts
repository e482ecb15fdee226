import { isInMemory } from '../../catalog/definitions.ts';
import type { TableEntry } from '../../catalog/entries.ts';
import { openTable } from '../../catalog/open-table.ts';
import { SAMPLES } from '../../options/statistics.ts';
import type { Row } from '../../rel/values/value.ts';
import { checkDistinct, columnNamed, namesIn, spelling } from '../../sql/ddl/names.ts';
import type { AnalyzeTable } from '../../sql/syntax/index.ts';
import { collectStatistics } from '../../stats/collect.ts';
import { matchesPartition, type PartitionPattern } from '../../stats/partitions.ts';
import type { PartitionStatistics, TableStatistics } from '../../stats/statistics.ts';
import { partitionName, updateStatistics } from '../../stats/update.ts';
import { checkCancelled } from '../../support/cancel.ts';
import { fail } from '../../support/error.ts';
import type { Analysis, Control } from '../engine.ts';
import { engineFor, isBatch, rowsIn, type Session, type SessionState, zoneOf } from '../session.ts';
import { addedPartitions, partitionOf, partitionPattern } from './partitions.ts';

/** What an ANALYZE TABLE asks for, or its refusal. It reads no data. */
export function analysisOf(statement: AnalyzeTable, session: Session): Analysis {
  const { catalog, options } = session;
  const { span } = statement.table;
  if (!isBatch(session))
    fail('INVALID', 'ANALYZE TABLE runs only in batch mode', statement.span, "SET 'execution.runtime-mode' = 'batch'");
  const entry = catalog.table(namesIn(statement.table), span);
  if (entry.temporary)
    fail(
      'INVALID',
      `'${spelling(statement.table)}' is temporary, and only a catalog's tables have statistics`,
      span,
      'create it without TEMPORARY',
    );
  const partition = partitionsAsked(statement, entry, session);
  const names = columnsAsked(statement, entry);
  const table = openTable(catalog, entry, { access: 'scan', batch: true, span });
  const { fields, partitionKey } = table;
  const columns = [...fields.keys()].filter((i) => names.has(fields[i].name));
  return { table, fields, partitionKey, partition, columns, samples: options.get(SAMPLES) };
}

/** The catalog changes in one step, once all the statistics are there. */
export async function analyzeTable(statement: AnalyzeTable, state: SessionState, control: Control): Promise<void> {
  const { session } = state;
  const { catalog, options } = session;
  const { span } = statement.table;
  const analysis = analysisOf(statement, session);
  const { table, partition } = analysis;
  const entry = catalog.table(table.path);
  const isAsked = (values: Row): boolean => matchesPartition(partition, values);
  const found = isInMemory(entry.definition)
    ? analyzeRows(entry.rows?.all ?? [], analysis)
    : await engineFor(session, [table]).analyze(analysis, { ...control, options, rowsOf: rowsIn(catalog) });
  checkCancelled(control.signal);
  const added = addedPartitions(entry, zoneOf(session)).filter(isAsked);
  const fresh = withPartitions(found, added, analysis);
  if (partition.some((value) => value !== undefined) && !fresh.partitions?.some(({ values }) => isAsked(values)))
    fail('NOT_FOUND', `'${spelling(statement.table)}' has no such partition`, statement.partition?.span);
  const now = state.session.catalog;
  const current = now.table(entry.path, span);
  if (current.definition !== entry.definition)
    fail('INVALID', 'the table was altered while it was being analyzed', span);
  state.update({
    catalog: now.with({ ...current, statistics: refreshed(current.statistics, fresh, analysis) }),
  });
}

function partitionsAsked({ partition, table }: AnalyzeTable, entry: TableEntry, session: Session): PartitionPattern {
  const { partitionKey } = entry.definition;
  const pattern = partition ? partitionPattern(entry, partition, zoneOf(session)) : [];
  if ((partition?.entries.length ?? 0) === partitionKey.length) return pattern;
  const hint = `PARTITION (${partitionKey.join(', ')}) analyzes them all`;
  return fail(
    'INVALID',
    `'${spelling(table)}' is partitioned, so PARTITION must list each column of its partition key`,
    (partition ?? table).span,
    hint,
  );
}

function columnsAsked({ columns }: AnalyzeTable, { definition }: TableEntry): Set<string> {
  if (columns === 'ALL')
    return new Set(definition.columns.filter(({ kind }) => kind === 'physical').map(({ name }) => name));
  checkDistinct(columns, 'FOR COLUMNS');
  for (const mention of columns) {
    const { name, kind } = columnNamed(definition.columns, mention);
    if (kind !== 'physical')
      fail('INVALID', `'${name}' is a ${kind} column, and only physical columns have statistics`, mention.span);
  }
  return new Set(columns.map(({ name }) => name));
}

function analyzeRows(rows: readonly Row[], analysis: Analysis): TableStatistics {
  const { partition, partitionKey } = analysis;
  const existing = rows.map((row) => partitionOf(row, partitionKey));
  const asked = rows.filter((_, i) => matchesPartition(partition, existing[i]));
  return withPartitions(collectStatistics(asked, analysis), existing, analysis);
}

/**
 * Adds partitions that exist but gave no rows. One that was asked for is empty. Any other is kept without figures,
 * so that a query on it is not taken to find nothing.
 */
export function withPartitions(found: TableStatistics, existing: readonly Row[], analysis: Analysis): TableStatistics {
  if (analysis.partitionKey.length === 0) return found;
  const empty = collectStatistics([], { ...analysis, partitionKey: [] });
  const others = existing.map((values) => ({ ...(matchesPartition(analysis.partition, values) && empty), values }));
  const named = [...others, ...(found.partitions ?? [])].map((each) => [partitionName(each.values), each] as const);
  return { partitions: [...new Map(named).values()] };
}

/** A partition that was looked for and is gone loses its statistics. */
function refreshed(old: TableStatistics | undefined, fresh: TableStatistics, analysis: Analysis): TableStatistics {
  const { fields, partition } = analysis;
  if (!old?.partitions) return updateStatistics(old, fresh, fields);
  const isAsked = ({ values }: PartitionStatistics): boolean => matchesPartition(partition, values);
  const isAmong = (partitions: readonly PartitionStatistics[] = []): typeof isAsked => {
    const names = new Set(partitions.map(({ values }) => partitionName(values)));
    return ({ values }) => names.has(partitionName(values));
  };
  const [wasKnown, wasFound] = [isAmong(old.partitions), isAmong(fresh.partitions)];
  const kept = old.partitions.filter((each) => !isAsked(each) || wasFound(each));
  const news = fresh.partitions?.filter((each) => isAsked(each) || !wasKnown(each));
  return updateStatistics({ ...old, partitions: kept }, { ...fresh, partitions: news }, fields);
}
