select id, age + 1, age - id, age * -2, age / 5, age % 5, -age, abs(age), +age from people;
select id, pay + 1, pay * pay, pay - 0.001, pay / 3, pay % 7, pay * age, pay + score from people;
select id, score * 2, score / 4, -score, score - age from people;
select id, born + 30, born - 365, born - date '1990-01-01', born::timestamp from people;
select id, at::date, at::text, amount::text, amount::integer, amount::decimal(5,1), amount::float8 from orders;
select id, score::text, score::bigint, score::decimal(20,1), active::text, active::integer, age::boolean from people;
select ' 12 '::integer, '1.005'::decimal(5,2), 'yes'::boolean, '2024-02-29 10:00'::date, '1e3'::float8, 'abcd'::varchar(2), '1.50'::numeric;
select k, b - 1 + 1, b / 7, b % 1000, b::decimal(30,2) * 1000, b::float8, b::text, d::float8, d::text, t::date from extremes where k <> 2;
select 4294967296 * 2147483647, 99999999999.99 * 99999999999.99, -7 / 2, -7 % 2, 0 * -1, (0.0 * -1)::text;
select id, case when age > 30 then 'old' when age > 0 then city else name end from people;
select id, case age when 34 then pay when 28 then 1 end from people;
select id, coalesce(name, city, 'none'), coalesce(age, pay, 0), nullif(city, 'Oslo'), nullif(age, 34) from people;
select id, greatest(name, city), least(age, id, null), greatest(score, pay) from people;
select id, name || ' of ' || city, id || name, length(name), lower(name), upper(name), left(name, -1) from people;
select a, b, a and b, a or b, not a from (values (true), (false), (null)) x (a), (values (true), (false), (null)) y (b);
select id, case when age <> 0 then 100 / age end from people;
select id, case when id > 0 then 1 else 100 / age end, coalesce(id, 100 / age) from people;
select id from people where age <> 0 and 100 / age > 2;
select id, age = 0 or 100 / age > 2 from people;
select 100 / age from people where age <> 0;
select 100 / age from (select age from people order by id limit 2) p;
-- error DIVISION_BY_ZERO
select 100 / age from people;
-- error DIVISION_BY_ZERO
select 1 / score from people;
-- error DIVISION_BY_ZERO
select 1 % pay from people;
-- error OUT_OF_RANGE
select i + 1 from extremes;
-- error OUT_OF_RANGE
select -i from extremes;
-- error OUT_OF_RANGE
select b + 1 from extremes;
-- error OUT_OF_RANGE
select b / -1 from extremes;
-- error OUT_OF_RANGE
select b::integer from extremes;
-- error OUT_OF_RANGE
select pay::decimal(4,2) from people;
-- error OUT_OF_RANGE
select score * 1e300 from people;
-- error INVALID_VALUE
select name::integer from people;
-- error TYPE_MISMATCH
select name + 1 from people;
-- error TYPE_MISMATCH
select born::integer from people;
-- error TYPE_MISMATCH
select coalesce(name, age) from people;
-- refused OUT_OF_RANGE
select d + d from extremes;
-- refused UNSUPPORTED
select md6(name) from people;
select id, age * 2 + 1, (age * 2 + 1) * id, case when id > 2 then age * 2 + 1 end, age * 2 from people;
select case when id <> 2 then 10 / (id - 2) end, case when id > 2 then 10 / (id - 2) end, id - 2 from people;
select coalesce(id, 1 / (id - id)), coalesce(id + 1, 1 / (id - id)) from people;
