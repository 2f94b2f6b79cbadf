create table t (a int, b text, spare int);
insert into t values (1, 'x', 0), (2, 'y', 0), (2, 'y', 0);
create table u (k int, c text);
insert into u values (2, 'two');
create view star as select distinct * from u;
create view named (first) as select a, upper(b) as loud from t where a > 0;
create view nested as select * from named join star on first = k;
create view captured as select a, (select max(c) from u where k = a) as c from t;
create view common as with w as (select b from t) select count(*) from w, w as again;
select * from nested;
select n.first, m.loud from named n join named m using (first) where n.loud like 'Y%';
-- A view's names are not those of the query that reads it.
with t as (select 9 as a, 'z' as b) select * from named;
-- New columns do not reach old views.
alter table u add a int;
insert into u values (2, 'two', 7);
select * from star;
select * from captured;
-- Views follow new names.
alter table t rename column b to word;
alter table t rename to renamed;
alter view named rename to titled;
create table t (b int);
select * from nested;
select * from common;
alter table renamed drop column spare;
alter table u drop column a;
select * from titled;
-- error IN_USE
alter table renamed drop column word;
-- error IN_USE
alter table u drop column c;
-- error IN_USE
drop table u;
-- error IN_USE
drop view titled;
-- error ALREADY_EXISTS
create view t as select 1;
-- error ALREADY_EXISTS
create or replace view t as select 1;
-- error ALREADY_EXISTS
create table star (a int);
-- error INVALID_QUERY
drop table star;
-- error INVALID_QUERY
drop view t;
-- refused INVALID_QUERY
insert into titled values (1);
-- error AMBIGUOUS_NAME
create view twice as select b, b from t;
-- error SCHEMA_MISMATCH
create or replace view titled as select a as first from renamed;
-- error SCHEMA_MISMATCH
create or replace view titled as select word as first, word as loud from renamed;
create or replace view titled as select a as first, word as loud, 1 as more from renamed;
select * from nested;
insert into t select first from nested;
alter table u drop column c cascade;
-- error UNKNOWN_TABLE
select * from nested;
select * from titled;
create view above as select * from titled;
drop view titled, above;
-- error IN_USE
alter table renamed drop column word;
drop table renamed cascade;
-- error UNKNOWN_TABLE
select * from common;
drop view if exists common;
create domain code as text;
create view coded as select 'a'::code as code;
-- error IN_USE
drop domain code;
