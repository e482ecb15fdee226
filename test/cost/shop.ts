import { environment } from '../helpers/environment.ts';
import { analyze, luck, rowsFrom } from '../helpers/statistics.ts';

const upTo = (limit: number, chance: number) => Math.floor(limit * chance);

/** Early customers have most points and order most. A city lies in one country. Sales cover 3 of a calendar's 100 years. */
export const customers = Array.from({ length: 10_000 }, (_, id) => {
  const city = upTo(100, luck(id, 1));
  const email = id % 5 === 0 ? null : `user${id}@${id % 10 === 1 ? 'corp' : 'home'}.example`;
  return { id, city, country: upTo(10, city / 100), points: upTo(1e5, 1 / (id + 10)), email };
});

export const orders = Array.from({ length: 40_000 }, (_, id) => ({
  id,
  customer: luck(id, 2) < 0.1 ? null : upTo(10_000, luck(id, 3) ** 4),
  sold: 18_250 + upTo(1095, luck(id, 4)),
  part: id % 2000,
  maker: (id % 2000) + upTo(4, luck(id, 5)),
}));

export const reviews = Array.from({ length: 8000 }, (_, id) => ({ id, customer: upTo(10_000, luck(id, 6) ** 3) }));

export const days = Array.from({ length: 36_500 }, (_, id) => ({ id, yr: upTo(100, id / 36_500), dow: id % 7 }));

const offers = Array.from({ length: 8000 }, (_, i) => ({ part: i >> 2, maker: (i >> 2) + (i % 4) }));

export const SCHEMA = `
  CREATE TABLE customers (id INT, city INT, country INT, points INT, email STRING, PRIMARY KEY (id) NOT ENFORCED);
  CREATE TABLE orders (id INT, customer INT, sold INT, part INT, maker INT, PRIMARY KEY (id) NOT ENFORCED);
  CREATE TABLE reviews (id INT, customer INT);
  CREATE TABLE calendar (id INT, yr INT, dow INT, PRIMARY KEY (id) NOT ENFORCED);
  CREATE TABLE offers (part INT, maker INT)`;

export const shop = await environment(SCHEMA);
for (const [name, rows] of Object.entries({ customers, orders, reviews, calendar: days, offers })) {
  analyze(
    shop,
    name,
    rowsFrom(rows.length, (i) => Object.values(rows[i])),
  );
}
