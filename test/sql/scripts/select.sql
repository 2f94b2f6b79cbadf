select * from people;
select * from orders;
select * from extremes;
select 1, 'a', null, true, 1.50, 3000000000, 0x1F, 1_000, -2147483648, 1e3, 12345678901234567890;
select p.*, id + 1 as next from people p;
select id::text, age::bigint, (id + 1)::text, case when true then name end, case when true then 1 else id end from people;
select distinct city from people;
select distinct age, active from people order by 1 desc, 2;
select distinct on (age) age, id from people order by age, id desc;
select distinct age % 2 from people order by age % 2;
select name from people order by name;
select name from people order by name desc;
select id from people order by name nulls first, id;
select id from people order by city desc nulls last, age, id limit 3 offset 2;
select id as age from people order by age;
select id from people order by -age, id offset 6;
select id from people order by lower(city), id;
select id from people order by coalesce(city, 'Osl'), id;
select id from people order by id limit 0;
select id from people order by id limit null offset null;
select id from people order by id fetch first 2 rows only;
select id from people order by id limit (select count(*) from cities);
select k from extremes order by b, k;
select k from extremes order by d desc, k;
select k from extremes order by f, k;
select k from extremes order by f desc nulls last, k;
select k from extremes order by t, i desc, k;
select count(*) from people where false;
select * from (values (1, 'a'), (2.5, null)) as v (n, s) order by n;
values (1), (2) order by 1 desc;
-- error UNKNOWN_COLUMN
select nmae from people;
-- error UNKNOWN_TABLE
select * from peple;
-- error UNKNOWN_TABLE
select people.id from people p;
-- error AMBIGUOUS_NAME
select id from people, orders;
-- error AMBIGUOUS_NAME
select 1 from people, people;
-- error INVALID_QUERY
select id from people order by 2;
-- error INVALID_QUERY
select distinct city from people order by age;
-- error INVALID_QUERY
select distinct on (age) id from people order by id, age;
-- error INVALID_VALUE
select id from people limit -1;
-- error SYNTAX_ERROR
select from from;
-- refused UNSUPPORTED
select id from people for update;
-- refused UNSUPPORTED
select id from people tablesample system (50);
-- refused UNSUPPORTED
select id into copy from people;
-- refused UNSUPPORTED
select id from people order by id using >;
-- refused UNSUPPORTED
select name collate "en_US" from people;
-- refused UNSUPPORTED
select array[1, 2];
-- refused UNSUPPORTED
vacuum;
