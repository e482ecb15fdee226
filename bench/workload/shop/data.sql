-- DuckDB makes the rows. Low ids are the popular ones.
CREATE MACRO luck(i, salt) AS hash(i * 16 + salt) / 2 ** 64;
CREATE MACRO pick(i, salt, n, skew) AS floor(n * luck(i, salt) ** skew)::INT;
CREATE TABLE regions AS SELECT i::INT AS region_id, 'region ' || i AS region FROM range(8) t(i);
CREATE TABLE cities AS SELECT i::INT AS city_id, 'city ' || i AS city, (i // 25)::INT AS region_id FROM range(200) t(i);
CREATE TABLE buyers AS SELECT i::INT AS buyer_id, 'buyer ' || i AS buyer,
  CASE WHEN i < 400 THEN 'gold' WHEN i < 4000 THEN 'silver' ELSE 'plain' END AS tier, pick(i, 1, 200, 2) AS city_id
  FROM range(20000) t(i);
CREATE TABLE makers AS SELECT i::INT AS maker_id, 'maker ' || i AS maker, pick(i, 2, 200, 1) AS city_id FROM range(300) t(i);
CREATE TABLE goods AS SELECT i::INT AS good_id, 'kind ' || pick(i, 3, 30, 2) AS kind,
  (1 + i * luck(i, 4) / 10)::DECIMAL(8, 2) AS price, pick(i, 5, 300, 2) AS maker_id FROM range(5000) t(i);
CREATE TABLE baskets AS SELECT i::INT AS basket_id, pick(i, 6, 20000, 2) AS buyer_id,
  DATE '2023-01-01' + (i // 140)::INT AS placed FROM range(100000) t(i);
CREATE TABLE purchases AS SELECT (i // 4)::INT AS basket_id, pick(i, 7, 5000, 2) AS good_id,
  1 + pick(i, 8, 9, 3) AS quantity FROM range(400000) t(i);
CREATE TABLE ratings AS SELECT pick(i, 9, 20000, 2) AS buyer_id, pick(i, 10, 5000, 2) AS good_id,
  5 - pick(i, 11, 5, 2) AS stars FROM range(50000) t(i);
