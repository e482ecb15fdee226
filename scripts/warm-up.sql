-- The build runs this to learn which code a typical run compiles. It must need no engine.
SET 'execution.runtime-mode' = 'batch';

CREATE TABLE volcanoes (id INT PRIMARY KEY NOT ENFORCED, name STRING, country STRING);
CREATE TABLE eruptions (volcano INT, began INT, explosivity INT);

INSERT INTO volcanoes VALUES (1, 'Hekla', 'Iceland'), (2, 'Katla', 'Iceland'), (3, 'Vesuvius', 'Italy');
INSERT INTO eruptions VALUES (1, 1104, 5), (1, 1947, 4), (1, 2000, 3), (2, 1918, 4), (3, 79, 5), (3, 1944, 3);

CREATE VIEW busy AS
SELECT country, COUNT(*) AS large_eruptions
FROM volcanoes v JOIN eruptions e ON e.volcano = v.id
WHERE explosivity >= 4
GROUP BY country;

SELECT * FROM busy ORDER BY large_eruptions DESC;

ANALYZE TABLE volcanoes COMPUTE STATISTICS FOR ALL COLUMNS;
ANALYZE TABLE eruptions COMPUTE STATISTICS FOR ALL COLUMNS;
EXPLAIN ESTIMATED_COST SELECT * FROM busy;

SET 'execution.runtime-mode' = 'streaming';
SET 'table.exec.mini-batch.enabled' = 'true';
SET 'table.exec.mini-batch.allow-latency' = '2 s';
SET 'table.exec.mini-batch.size' = '1000';
SET 'table.optimizer.agg-phase-strategy' = 'ONE_PHASE';

CREATE TABLE tremors (volcano INT, magnitude DOUBLE) WITH (
  'connector' = 'kafka', 'topic' = 'tremors', 'properties.bootstrap.servers' = 'broker:9092',
  'scan.startup.mode' = 'latest-offset', 'format' = 'json'
);
CREATE TABLE strongest (volcano INT PRIMARY KEY NOT ENFORCED, magnitude DOUBLE) WITH (
  'connector' = 'jdbc', 'url' = 'jdbc:postgresql://db/watch', 'table-name' = 'strongest'
);

EXPLAIN CHANGELOG_MODE, PLAN_ADVICE
INSERT INTO strongest SELECT volcano, MAX(magnitude) FROM tremors WHERE magnitude > 1 GROUP BY volcano;
