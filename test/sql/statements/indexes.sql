create table t (a int, b text, c int);
insert into t values (1, 'x', 1), (2, 'x', null), (3, null, null);
create index plain on t (b desc, a asc nulls first, b);
create index if not exists plain on t (c);
-- error ALREADY_EXISTS
create index plain on t (c);
-- error ALREADY_EXISTS
alter table t add constraint plain unique (a);
-- error UNKNOWN_COLUMN
create index on t (nope);
-- error CONSTRAINT_VIOLATION
create unique index once on t (b);
create unique index once on t (c desc);
create unique index on t (a);
-- error CONSTRAINT_VIOLATION
insert into t values (4, 'y', 1);
-- error INVALID_QUERY
alter table t drop constraint once;
alter table t rename column c to d;
alter table t rename to u;
-- error CONSTRAINT_VIOLATION
update u set d = 7;
drop index once, t_a_idx;
update u set a = 1, d = 7;
-- error INVALID_QUERY
drop index once;
drop index if exists once;
alter table u rename column b to e;
alter table u drop column e;
create index plain on u (a);
drop table u;
create table t (a int);
create index plain on t (a);
