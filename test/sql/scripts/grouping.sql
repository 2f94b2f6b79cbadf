select count(*), count(name), count(distinct age), sum(age), avg(age), min(name), max(name) from people;
select sum(pay), avg(pay), sum(score), avg(score), min(born), max(pay), bool_and(active), bool_or(active) from people;
select count(*), count(city), sum(age), avg(pay), min(city), count(distinct city) from people where id > 100;
select min(city), max(city), count(distinct city), count(distinct name), count(*) from people;
select city, count(*), sum(age), min(name), count(distinct age) from people group by city;
select city, count(*) from people group by city order by city;
select city, count(*) from people group by 1 having count(*) > 0 order by 1 desc nulls last limit 3;
select age, active, count(*) from people group by age, active;
select lower(city) as c, max(upper(name)), min(coalesce(name, 'B')) from people group by c order by c;
select age / 10 + 1, sum(id) * 2 from people group by age / 10 having sum(id) > 3 and age / 10 > 0;
select item, sum(distinct amount), avg(distinct amount), max(at) from orders group by item order by count(*) desc, item;
select count(*) filter (where active), sum(100 / age) filter (where age <> 0) from people;
select 1 from people having count(*) > 100;
select city from people where false group by city;
select sum(b), avg(b), sum(i), min(b), max(b), min(d), max(d), min(f), max(f), min(t), max(t) from extremes;
select sum(d) from extremes where k <> 5;
select b, count(*) from extremes group by b;
select f + 0, count(*), count(distinct b) from extremes group by f;
select distinct d, t from extremes;
select sum(f) from extremes where k in (1, 4);
-- error INVALID_QUERY
select name, count(*) from people group by city;
-- error INVALID_QUERY
select id from people where count(*) > 1;
-- error INVALID_QUERY
select sum(count(*)) from people;
-- error INVALID_QUERY
select count(*) from people group by 1;
-- error TYPE_MISMATCH
select sum(name) from people;
-- error INVALID_QUERY
select lower(distinct name) from people;
