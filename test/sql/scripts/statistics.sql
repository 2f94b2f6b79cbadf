select stddev(age), stddev_samp(pay), stddev_pop(score), variance(id), var_samp(score), var_pop(pay) from people;
select active, stddev(age), var_pop(distinct age), corr(age, pay), covar_pop(age, id), covar_samp(pay, id) from people group by active;
select id, stddev(age), var_pop(age), corr(age, id), covar_pop(age, id), covar_samp(age, id) from people group by id;
select stddev(age), corr(age, id), string_agg(name, ','), mode() within group (order by name), percentile_cont(0.5) within group (order by age) from people where false;
select var_samp(id + 1000000000000), stddev_pop(0.1) from people where id <= 3;
select var_pop(f), covar_pop(f, k), covar_pop(k, f) from extremes where k in (1, 4, 8);
select percentile_cont(0.5) within group (order by age), percentile_cont(0.3) within group (order by pay desc), percentile_cont(1) within group (order by score), percentile_cont(null::float8) within group (order by id) from people;
select active, percentile_disc(0.5) within group (order by name), percentile_disc(0) within group (order by born desc), percentile_disc(0.75) within group (order by lower(city)) filter (where id > 1) from people group by active;
select mode() within group (order by city), mode() within group (order by age), mode() within group (order by age desc), mode() within group (order by active) from people;
select mode() within group (order by b), mode() within group (order by f desc), percentile_disc(0.6) within group (order by d) from extremes;
select active, string_agg(name, ', ' order by id desc), string_agg(city, name order by born, id), string_agg(city, null order by city) from people group by active;
select string_agg(distinct city, '|'), string_agg(distinct lower(city), '|' order by lower(city) desc) from people;
select string_agg(name, ',' order by 100 / age, id) filter (where age <> 0), sum(id order by 100 / age) filter (where age <> 0) from people;
select age, any_value(age + 1), any_value(null::text) from people group by age;
select id, (select string_agg(item, '+' order by o.id) from orders o where person = p.id) from people p;
-- error OUT_OF_RANGE
select percentile_cont(1.5) within group (order by age) from people;
-- error INVALID_QUERY
select percentile_cont(age, 0.5) from people;
-- error INVALID_QUERY
select sum(id) within group (order by age) from people;
-- error INVALID_QUERY
select string_agg(distinct name, ',' order by id) from people;
-- error TYPE_MISMATCH
select stddev(name) from people;
-- error OUT_OF_RANGE
select variance(id * 1e200::float8) from people;
-- refused UNSUPPORTED
select percentile_cont(id / 10.0) within group (order by age) from people group by id;
select item, sum(at - '2024-01-01'), avg(at - '2024-01-01'), avg(id * interval '1 mon -1 day'), max(id * interval '1 day') from orders group by rollup (item);
select sum(interval '1 day'), avg(interval '1 day') from orders where false;
