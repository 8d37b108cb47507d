-- The database workload: fills an indexed table, then joins it with itself.
CREATE TABLE orders(id INTEGER PRIMARY KEY, customer INTEGER, amount INTEGER, note TEXT);
CREATE INDEX by_customer ON orders(customer, amount);

WITH RECURSIVE draws(id, x) AS (
    SELECT 1, 7 UNION ALL SELECT id + 1, x * 48271 % 2147483647 FROM draws WHERE id < 5000)
INSERT INTO orders SELECT id, x % 2000, x % 997, printf('%0120d', x) FROM draws;

SELECT a.customer % 100 AS region, sum(b.amount), max(b.note)
FROM orders AS a JOIN orders AS b ON b.customer BETWEEN a.amount AND a.amount + 2
GROUP BY region ORDER BY 2 DESC LIMIT 3;
