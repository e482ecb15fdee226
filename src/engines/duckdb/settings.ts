export interface DuckDBSettings {
  /** By default, one for each core. */
  readonly threads?: number;
  /** Such as '2GB'. Beyond it DuckDB spills to the system's temporary folder. */
  readonly memoryLimit?: string;
}
