-- case: takings batch
SELECT kind, SUM(quantity * price) AS takings, COUNT(*) AS sales
FROM purchases p JOIN goods g ON p.good_id = g.good_id GROUP BY kind ORDER BY takings DESC LIMIT 10;

-- case: gold-december batch
SELECT city, SUM(quantity) AS units
FROM purchases p, baskets k, buyers b, cities c
WHERE p.basket_id = k.basket_id AND k.buyer_id = b.buyer_id AND b.city_id = c.city_id
  AND tier = 'gold' AND placed BETWEEN DATE '2023-12-01' AND DATE '2023-12-31'
GROUP BY city;

-- case: trade-routes batch
SELECT source.region AS source, target.region AS target, SUM(quantity * price) AS worth
FROM purchases p, goods g, makers m, cities mc, regions source, baskets k, buyers b, cities bc, regions target
WHERE p.good_id = g.good_id AND g.maker_id = m.maker_id AND m.city_id = mc.city_id AND mc.region_id = source.region_id
  AND p.basket_id = k.basket_id AND k.buyer_id = b.buyer_id AND b.city_id = bc.city_id AND bc.region_id = target.region_id
  AND (source.region = 'region 1' AND target.region = 'region 7' OR source.region = 'region 7' AND target.region = 'region 1')
GROUP BY source.region, target.region;

-- case: bought-and-panned batch
SELECT maker, COUNT(DISTINCT r.buyer_id) AS critics
FROM baskets k, purchases p, ratings r, goods g, makers m
WHERE k.basket_id = p.basket_id AND r.buyer_id = k.buyer_id AND r.good_id = p.good_id
  AND g.good_id = p.good_id AND m.maker_id = g.maker_id AND stars = 1 AND price > 100
GROUP BY maker;

-- case: above-their-kind batch
SELECT good_id, maker FROM goods g JOIN makers m ON g.maker_id = m.maker_id
WHERE maker LIKE '%7' AND price > (SELECT 2 * AVG(price) FROM goods o WHERE o.kind = g.kind);

-- case: silent-buyers batch
SELECT buyer FROM buyers b JOIN cities c ON b.city_id = c.city_id
WHERE c.region_id = 6
  AND EXISTS (SELECT 1 FROM baskets k WHERE k.buyer_id = b.buyer_id AND placed > DATE '2024-11-01')
  AND NOT EXISTS (SELECT 1 FROM ratings r WHERE r.buyer_id = b.buyer_id);

-- case: best-in-kind batch
SELECT kind, good_id, score FROM (
  SELECT kind, g.good_id, score, ROW_NUMBER() OVER (PARTITION BY kind ORDER BY score DESC, g.good_id) AS place
  FROM goods g LEFT JOIN (SELECT good_id, SUM(stars) AS score FROM ratings GROUP BY good_id) s ON g.good_id = s.good_id)
WHERE place <= 3;

-- case: growth batch
WITH yearly AS (
  SELECT buyer_id, EXTRACT(YEAR FROM placed) AS y, SUM(quantity) AS units
  FROM baskets k JOIN purchases p ON k.basket_id = p.basket_id GROUP BY buyer_id, EXTRACT(YEAR FROM placed))
SELECT buyer, later.units - earlier.units AS growth
FROM yearly earlier, yearly later, buyers b
WHERE earlier.buyer_id = later.buyer_id AND b.buyer_id = later.buyer_id
  AND earlier.y = 2023 AND later.y = 2024 AND later.units > 2 * earlier.units AND tier = 'silver';

-- case: rollup batch
SELECT region, tier, COUNT(*) AS visits
FROM baskets k, buyers b, cities c, regions r
WHERE k.buyer_id = b.buyer_id AND b.city_id = c.city_id AND c.region_id = r.region_id AND placed < DATE '2023-02-01'
GROUP BY ROLLUP (region, tier);

-- case: running-takings streaming
SELECT kind, SUM(quantity * price) AS takings FROM purchases p JOIN goods g ON p.good_id = g.good_id GROUP BY kind;
