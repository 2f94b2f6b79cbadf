select city from people union select item from orders order by 1;
select city from people union all select city from cities union all select 'x';
select city from people intersect select city from cities;
select city from people except select item from orders;
select age from people except all select 34;
select person from orders intersect all select id % 3 from people;
select id, pay from people union select null, amount from orders order by 1, 2 limit 10;
select 1 union select '2';
select min(c), max(c), count(distinct c) from (select city as c from people union all select item from orders) u where c > 'Osb';
(select id from people order by id limit 2) union all (select id from orders order by id desc limit 1);
with o as (select person, sum(amount) as total from orders group by 1) select * from o where total = (select max(total) from o);
with a (x) as (select id from people), b as (select x + 1 as y from a) select * from a join b on x = y;
with people as (select 1 as id) select * from people;
with recursive n (i) as (values (1) union all select i + 1 from n where i < 5) select sum(i) from n;
with recursive n (i) as (values (1) union all select i + 1 from n) select i from n limit 4;
with recursive n (i) as (values (1) union select (i * 2) % 7 from n) select * from n;
with recursive walk (id, path) as (select id, name from people where id = 1 union all select p.id, path || '/' || p.city from walk w join people p on p.id = w.id + 1) select * from walk;
with recursive plain as (select 1 as a union select 2) select * from plain;
-- error INVALID_QUERY
select 1, 2 union select 1;
-- error TYPE_MISMATCH
select name from people union select id from people;
-- error INVALID_QUERY
with recursive n (i) as (select 1 union all select a.i from n a, n b) select * from n;
