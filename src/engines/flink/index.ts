// The entry point `scoria/flink`.
import type { Engine } from '../../environment/engine.ts';
import type { TableEnvironment } from '../../environment/table-environment.ts';
import { analyzeOn } from './analyze.ts';
import { Cluster } from './cluster.ts';
import { type ImportedTable, importTables } from './import-tables.ts';
import { runPlan } from './run.ts';
import type { FlinkSettings, ImportSettings } from './settings.ts';
import { checkTable } from './tables.ts';

export type { FlinkSettings, ImportedTable, ImportSettings };

export interface FlinkEngine extends Engine {
  /** Declares the tables of one of the cluster's databases in `env`, under the same names. */
  importTables(env: TableEnvironment, settings: ImportSettings): Promise<ImportedTable[]>;
}

/** The engine for tables that a Flink cluster can reach. It calls the gateway when a statement first needs it. */
export function flink(settings: FlinkSettings): FlinkEngine {
  const cluster = new Cluster({ ...settings });
  return {
    check: checkTable,
    run: (plan, context) => runPlan(cluster, plan, context),
    analyze: (analysis, context) => analyzeOn(cluster, analysis, context),
    importTables: (env, asked) => importTables(cluster, env, { ...asked }),
    // Each statement has closed its own session.
    close: async () => {},
  };
}
