select id, row_number() over (order by id desc), rank() over (order by age), dense_rank() over (order by age desc) from people;
select id, percent_rank() over w, cume_dist() over w, rank() over w from people window w as (partition by active order by age nulls first);
select id, rank() over (), percent_rank() over (partition by id), cume_dist() over (), count(*) over () from people;
select id, ntile(3) over w, ntile(1) over w, ntile(20) over w, ntile(null) over w, ntile(5) over w from people window w as (order by id);
select id, lag(name) over w, lead(city, 2) over w, lag(age, -1, 99) over w, lead(city, 3, name) over w, lag(pay, 1, 0) over w from people window w as (order by id);
select id, lag(id, age / 20, -1) over w, lead(lower(name), 0, 'x') over w, lag(city, 1, 'none') over (partition by active order by id) from people window w as (order by id);
select id, first_value(name) over w, last_value(name) over w, nth_value(name, 2) over w, nth_value(id, id / 2 + 1) over w, nth_value(id, null) over w from people window w as (partition by active order by id);
select id, sum(age) over (order by age), count(name) over (order by city desc), avg(pay) over (partition by age), min(city) over (order by born) from people;
select id, sum(pay) over w, avg(score) over w, min(name) over w, max(upper(city)) over w, count(*) over w, bool_or(active) over w from people window w as (order by id rows between 2 preceding and 1 following);
select id, sum(age) over (w rows between current row and unbounded following), sum(age) over (w rows between 2 following and 3 following), sum(age) over (w rows between 1 preceding and 3 preceding), count(*) over (w rows between unbounded preceding and 2 preceding) from people window w as (partition by id % 2 order by id);
select id, sum(id) over (order by age range between 6 preceding and 27 following), sum(id) over (order by age desc range between 1 following and 28 following), sum(id) over (order by age nulls first range between unbounded preceding and 1 preceding) from people;
select id, sum(id) over (order by pay range between 5.3 preceding and 0.05 following), sum(id) over (order by score desc nulls last range between 1 preceding and 1.5 following) from people;
select id, sum(id) over (order by age groups between 1 preceding and 1 following), sum(id) over (partition by active order by age groups between 2 preceding and 1 preceding), sum(id) over (order by age groups between 1 following and unbounded following) from people;
select id, sum(id) over (w groups between 1 preceding and 1 following exclude current row), sum(id) over (w groups between 1 preceding and 1 following exclude group), sum(id) over (w range between unbounded preceding and unbounded following exclude ties), max(name) over (w range unbounded preceding exclude no others) from people window w as (order by age);
select id, first_value(id) over w, last_value(id) over w, nth_value(id, 2) over w from people window w as (order by id rows between 1 preceding and 1 following exclude current row);
select id, first_value(age) over w, last_value(age) over w, count(*) over w from people window w as (order by age groups between 1 following and 2 following exclude ties);
select id, count(*) filter (where active) over (order by id), sum(100 / age) filter (where age <> 0) over (order by id rows 1 preceding) from people;
select id, string_agg(name, ',') over (order by id rows between 1 preceding and 1 following), string_agg(city, name) over (order by id), length(string_agg(city, '') over (order by age)), length(string_agg(city, '-') over (partition by active)) from people;
select id, stddev(age) over w, var_pop(pay) over w, corr(age, id) over w, covar_samp(id, pay) over (order by id) from people window w as (order by id rows between 2 preceding and 1 following);
select k, sum(b) over w, avg(b) over (order by k rows 1 preceding) is null, min(b) over w, max(d) over w, sum(f) over w, max(f) over w, min(t) over w from extremes window w as (order by k rows between 1 preceding and 1 following);
select k, sum(b) over (order by k), sum(b) over (order by k rows between current row and unbounded following), sum(d) over (order by k rows current row) from extremes;
select k, rank() over (order by b), rank() over (order by f desc), count(*) over (partition by f), dense_rank() over (order by d) from extremes;
select k, sum(k) over (order by b range between 1 preceding and 1 following), sum(k) over (order by i desc range between 2147483647 preceding and 5 following), sum(k) over (order by f range between 1 preceding and 1 following) from extremes;
select k, sum(k) over (order by f range between 'infinity' preceding and 'infinity' following), sum(k) over (order by f desc range between 'infinity' preceding and 'infinity' preceding) from extremes;
select id, sum(id) over (order by id rows between 9223372036854775807 preceding and 1 + 1 following), sum(id) over (order by id rows (select count(*) - 3 from cities) preceding) from people;
select city, sum(age), sum(sum(age)) over (order by city), rank() over (order by count(*) desc) from people group by city having count(*) > 0;
select sum(count(*)) over () from people where false;
select id from people order by rank() over (order by age desc), id limit 4;
select distinct age, count(*) over (partition by age) from people;
select distinct on (active) active, row_number() over (order by id) as n from people order by active, n desc;
select * from (select id, age, row_number() over (partition by age order by id) as n from people) s where n = 1 and age > 20 and id > 1;
select id, (select max(s) from (select sum(o.id) over (order by o.id rows p.id preceding) as s from orders o where o.id <= p.id + 2) w) from people p;
select id, sum(id) over b from people window a as (partition by active), b as (a order by id);
select id, sum(id) over (order by id) from people where false;
-- error INVALID_QUERY
select id from people where rank() over () = 1;
-- error INVALID_QUERY
select count(*) from people having rank() over () = 1;
-- error INVALID_QUERY
select rank() over () from people group by 1;
-- error INVALID_QUERY
select sum(rank() over ()) from people;
-- error INVALID_QUERY
select sum(rank() over ()) over () from people;
-- error INVALID_QUERY
select rank() over (order by rank() over ()) from people;
-- error INVALID_QUERY
select rank() from people;
-- error INVALID_QUERY
select lower(name) over () from people;
-- error INVALID_QUERY
select rank() over w from people;
-- error INVALID_QUERY
select rank() over (w order by id) from people window w as (order by age);
-- error INVALID_QUERY
select sum(id) over (w) from people window w as (rows 1 preceding);
-- error INVALID_QUERY
select sum(id) over (order by age) from people group by id % 2;
-- error INVALID_QUERY
select sum(id) over (order by id rows age preceding) from people;
-- error INVALID_QUERY
select sum(id) over (order by id, age range 1 preceding) from people;
-- error INVALID_QUERY
select sum(id) over (groups 1 preceding) from people;
-- error TYPE_MISMATCH
select sum(id) over (order by name range 1 preceding) from people;
-- error INVALID_VALUE
select sum(id) over (order by id rows -1 preceding) from people;
-- error INVALID_VALUE
select sum(id) over (order by id range (1 - 2) preceding) from people;
-- error INVALID_VALUE
select sum(id) over (order by id rows null preceding) from people;
-- error INVALID_VALUE
select ntile(0) over () from people;
-- error INVALID_VALUE
select nth_value(id, 0) over () from people;
-- error UNSUPPORTED
select count(distinct id) over () from people;
-- error OUT_OF_RANGE
select (sum(d) over (order by k rows 4 preceding))::decimal(38,4) from extremes where k in (1, 5);
-- error INVALID_QUERY
select count(*) filter (where count(*) > 1) over () from people group by age;
select id, count(*) over (order by at range between interval '1 month' preceding and '12:30' following), sum(id) over (order by at desc range '31 days' preceding) from orders;
select id, count(*) over (order by born range between interval '1 day' preceding and interval '11 months' following), sum(born - timestamp '1990-01-01') over w, avg(age * interval '1 month') over w from people window w as (order by id rows 2 preceding);
select n, rank() over (order by i), count(*) over (partition by i), sum(n) over (order by i range between '1 day' preceding and '0' following) from (values (1, interval '1 mon'), (2, '30 days'), (4, '31 days'), (8, '744 hours'), (16, null)) v (n, i);
select at - born, extract(epoch from at - born), rank() over (order by at - born) from orders o join people p on p.id = person group by at - born having at - born > '1 day';
-- error INVALID_VALUE
select count(*) over (order by at range interval '-1 day' preceding) from orders;
