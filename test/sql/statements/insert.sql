create table t (i int, b bigint, d decimal(8,2), f float8, s text, v varchar(3), o boolean, day date, at timestamp);
insert into t values (1, 9007199254740993, 1.5, 0.25, 'é', 'abc', true, '2024-02-29', '2024-02-29 13:05:00.5');
insert into t values (2), (3);
insert into t (s, i) values ('listed', 4), (default, default), (null, '5');
insert into t default values;
-- Assignment casts, for each value on its own.
insert into t (i, b, d, f, s) values (1.5, 2.5, 1.005, 3, 12), (-2.5, '7', 3, 1.25, true), (2.5::float8, 1, 0.125::float8, '1e3', 1.50);
insert into t (s, day, at) values ('2024-01-02'::date, '2024-03-04 23:00'::timestamp, '2024-05-06'::date);
insert into t (v) values ('😀😀😀'), ('ab    '), ('');
insert into t (i, day) select '6', '2020-01-01';
insert into t (i, s) select i + 100, upper(s) from t where i < 3;
insert into t select * from t;
insert into t (i) select 1 where false;
insert into t (i) values ((select max(i) from t)), ((select count(*) from t));
insert into t (i) values (3), (1), (2) order by 1 limit 2;
with recursive n (i) as (select 1 union all select i + 1 from n where i < 5) insert into t (b) select i from n;
insert into t (d) select avg(i) from t;
-- error CONSTRAINT_VIOLATION
insert into t (v) values ('ok'), ('abcd');
-- error CONSTRAINT_VIOLATION
insert into t (v) select s from t;
-- error OUT_OF_RANGE
insert into t (i) values (1), (2147483648);
-- error OUT_OF_RANGE
insert into t (d) values (1000000);
-- error INVALID_VALUE
insert into t (i) values ('one');
-- error DIVISION_BY_ZERO
insert into t (i) select 1 / (i - 2) from t;
-- error TYPE_MISMATCH
insert into t (i) select s from t;
-- error TYPE_MISMATCH
insert into t (o) values (1);
-- error TYPE_MISMATCH
insert into t (i) values (true);
-- error INVALID_QUERY
insert into t (i, b) values (1);
-- error INVALID_QUERY
insert into t (i) select 1, 2;
-- error INVALID_QUERY
insert into t values (1), (1, 2);
-- error AMBIGUOUS_NAME
insert into t (i, i) values (1, 2);
-- error UNKNOWN_COLUMN
insert into t (nope) values (1);
-- error UNKNOWN_TABLE
insert into nope values (1);
create table copy (n, word) as select i, s, d * 2 as twice, f, at from t where i > 2;
create table means as select s, avg(i) as mean, sum(b) as total, count(*), 'x' as tag, null as nothing from t group by s;
create table empty as select * from t with no data;
create table if not exists empty as select 1;
select * from empty;
-- error AMBIGUOUS_NAME
create table twice as select i, i from t;
-- error DIVISION_BY_ZERO
create table failed as select 1 / (i - 2) from t;
