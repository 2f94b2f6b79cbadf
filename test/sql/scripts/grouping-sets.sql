select active, age, count(*), sum(pay), grouping(active, age), grouping(age) from people group by rollup (active, age);
select active, city, min(name), count(distinct age), grouping(city, active) from people group by cube (active, city);
select age, lower(city), count(*) from people group by grouping sets ((age), (lower(city)), (), (age, lower(city)), ());
select active, age, city, count(*) from people group by active, rollup ((age, city)), grouping sets (age, cube (city));
select active, age, count(*) from people group by distinct rollup (active, age), rollup (age, active);
select city, count(*), max(name) from people where false group by rollup (city);
select count(*) from people group by ();
select 1 from people group by grouping sets ((), ());
select city from people group by rollup (city) order by grouping(city), city desc;
select city, grouping(city) from people group by city;
select city, count(*) from people group by rollup (city) having city is null;
select * from (select city, age, count(*) as n from people group by cube (1, 2)) s where city = 'Oslo' or age is null;
select age, age + 1, (select count(*) from people q where q.age = p.age) from people p group by rollup (age);
select age / 10 as decade, 1 as one, age / 10 + 1, count(*) from people group by age / 10, rollup (one);
select city, sum(id), rank() over (partition by grouping(city) order by sum(id)) from people group by rollup (city);
select id, (select count(*) from (select item from orders where person = p.id group by rollup (item)) s) from people p;
-- error INVALID_QUERY
select grouping(age) from people group by city;
-- error INVALID_QUERY
select grouping(age) from people;
-- error INVALID_QUERY
select age from people where grouping(age) = 0 group by age;
-- error LIMIT_EXCEEDED
select 1 from people group by cube (id, name, city, age, score, pay, born), cube (id, name, city, age, score, pay);
select distinct age / 10 in (select id from orders), (age / 10, 1) in (select id, person from orders) from people group by rollup (age / 10) order by 1, 2;
select count(distinct n) from (select count(*) as n from people a, people b where random() < 0.5 group by grouping sets ((), (), (), ())) s;
