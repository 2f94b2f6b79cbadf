create table t (a int null default null, b text collate "C");
insert into t values (1, 'x'), (2, null);
-- error ALREADY_EXISTS
create table t (c int);
create table if not exists t (c int);
-- error AMBIGUOUS_NAME
create table u (c int, c text);
-- error INVALID_QUERY
create table u (c int null not null);
alter table t add c date, add column if not exists a text, add d varchar(2) unique;
insert into t values (3, 'y', '2024-01-01', 'ab');
-- error ALREADY_EXISTS
alter table t add e int, add a int;
-- error CONSTRAINT_VIOLATION
alter table t add e int not null;
-- error CONSTRAINT_VIOLATION
alter table t alter b set not null;
delete from t where b is null;
alter table t alter b set not null;
-- error CONSTRAINT_VIOLATION
insert into t (a) values (4);
alter table t alter b drop not null, drop column c, drop column if exists nope;
insert into t (a) values (4);
-- error UNKNOWN_COLUMN
alter table t drop column c;
alter table t rename column d to e;
-- error CONSTRAINT_VIOLATION
update t set e = 'abc' where a = 4;
-- error ALREADY_EXISTS
alter table t rename column a to b;
alter table t drop column b, add column b int;
alter table t rename to u;
select * from u;
-- error UNKNOWN_TABLE
select * from t;
alter table if exists t add z int;
alter table if exists t rename to z;
create domain airport as text;
-- error ALREADY_EXISTS
create domain airport text;
-- refused ALREADY_EXISTS
create domain date text;
create table t (origin airport, destination airport not null);
insert into t values ('SFO', 'OSL'), ('OSL', 'LHR');
select a.origin, b.destination from t a join t b on a.destination = b.origin;
-- error ALREADY_EXISTS
alter table t rename to u;
-- error IN_USE
drop domain airport;
-- error UNKNOWN_TABLE
drop table t, nope;
drop table if exists t, nope, u;
drop domain airport;
drop domain if exists airport;
create table t (fresh int);
select * from t;
