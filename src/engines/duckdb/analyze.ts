import { fileOptionsOf } from '../../catalog/connectors/file-options.ts';
import type { Analysis } from '../../environment/engine.ts';
import { withPartitions } from '../../environment/statements/analyze.ts';
import { matchesPartition } from '../../stats/partitions.ts';
import type { TableStatistics } from '../../stats/statistics.ts';
import { filesOf, listPartitions, type Partition } from '../files/listing.ts';
import { readingData } from './faults.ts';
import type { Job } from './job.ts';
import { fileRelation, hasFiles, loadedRelation } from './relations.ts';
import { collectInDuckDB } from './statistics.ts';

export async function analyzeFiles(job: Job, analysis: Analysis): Promise<TableStatistics> {
  const name = analysis.table.path[2];
  const { relation, listed } = await open(job, analysis);
  const onStep = (step: number, steps: number): void => job.begin(`analyzing ${name}, step ${step + 1} of ${steps}`);
  const found = await readingData(name, collectInDuckDB(job.connection, relation, analysis, { onStep }));
  const existing = listed.map(({ values }) => values);
  return withPartitions(found, existing, analysis);
}

async function open(job: Job, { table, partition }: Analysis): Promise<{ relation: string; listed: Partition[] }> {
  if (!hasFiles(table)) return { relation: await loadedRelation(job, table), listed: [] };
  const options = fileOptionsOf(table);
  const listed = await listPartitions(table, options, job.zone, (values) => matchesPartition(partition, values));
  return { relation: await fileRelation(job, table, options, filesOf(listed)), listed };
}
