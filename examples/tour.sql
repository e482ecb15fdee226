-- A tour of Scoria: npm run example. The stations and their readings are made up.
SET 'execution.runtime-mode' = 'batch';

CREATE TABLE volcanoes (id INT, name STRING, country STRING)
WITH ('connector' = 'filesystem', 'path' = 'examples/data/volcanoes.csv', 'format' = 'csv');

CREATE TABLE stations (id INT, volcano INT, side STRING)
WITH ('connector' = 'filesystem', 'path' = 'examples/data/stations.jsonl', 'format' = 'json');

CREATE TABLE tremors (station INT, magnitude DECIMAL(2, 1), recorded DATE) PARTITIONED BY (recorded)
WITH ('connector' = 'filesystem', 'path' = 'examples/data/tremors', 'format' = 'csv');

CREATE VIEW unrest AS
SELECT v.name, COUNT(*) AS tremors, MAX(magnitude) AS strongest
FROM tremors t JOIN stations s ON t.station = s.id JOIN volcanoes v ON s.volcano = v.id
WHERE country = 'Iceland' AND recorded >= DATE '2024-03-02'
GROUP BY v.name;

SELECT '1. Without statistics every table is taken to be huge, so each join shuffles both inputs.' AS step;
EXPLAIN SELECT * FROM unrest;

SELECT '2. ANALYZE reads the files.' AS step;
ANALYZE TABLE volcanoes COMPUTE STATISTICS FOR ALL COLUMNS;
ANALYZE TABLE stations COMPUTE STATISTICS FOR ALL COLUMNS;
ANALYZE TABLE tremors PARTITION (recorded) COMPUTE STATISTICS FOR ALL COLUMNS;
SHOW STATS FOR tremors;

SELECT '3. Now the few stations in Iceland are broadcast, and the tremors are joined where they lie.' AS step;
EXPLAIN SELECT * FROM unrest;

SELECT '4. DuckDB runs that plan.' AS step;
SELECT * FROM unrest ORDER BY tremors DESC;

SELECT '5. A streaming job: which changes each operator emits, and how the job could be better.' AS step;
SET 'execution.runtime-mode' = 'streaming';
SET 'table.exec.mini-batch.enabled' = 'true';
SET 'table.exec.mini-batch.allow-latency' = '2 s';
SET 'table.exec.mini-batch.size' = '1000';
SET 'table.optimizer.agg-phase-strategy' = 'ONE_PHASE';

CREATE TABLE live_tremors (volcano INT, magnitude DOUBLE) WITH (
  'connector' = 'kafka', 'topic' = 'tremors', 'properties.bootstrap.servers' = 'broker:9092',
  'scan.startup.mode' = 'latest-offset', 'format' = 'json'
);
CREATE TABLE strongest (volcano INT PRIMARY KEY NOT ENFORCED, magnitude DOUBLE) WITH (
  'connector' = 'jdbc', 'url' = 'jdbc:postgresql://db/watch', 'table-name' = 'strongest'
);

EXPLAIN CHANGELOG_MODE, PLAN_ADVICE
INSERT INTO strongest SELECT volcano, MAX(magnitude) FROM live_tremors WHERE magnitude > 1 GROUP BY volcano;
