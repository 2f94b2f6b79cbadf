create table t (id int primary key, s text unique, a bigint, b float8, must text not null, unique (a, b));
insert into t values (1, 'x', 1, 1, ''), (2, null, 1, null, ''), (3, null, 1, null, ''), (4, '', 9007199254740993, 'NaN', '');
insert into t values (5, 'y', 9007199254740992, 'NaN', ''), (6, 'z', 0, 0, '');
-- error CONSTRAINT_VIOLATION
insert into t values (1, 'new', 7, 7, '');
-- error CONSTRAINT_VIOLATION
insert into t (id, must) values (7, ''), (8, ''), (7, '');
-- error CONSTRAINT_VIOLATION
insert into t (id, s, must) values (7, '', '');
-- error CONSTRAINT_VIOLATION
insert into t values (7, null, 9007199254740993, 'NaN', '');
-- error CONSTRAINT_VIOLATION
insert into t values (7, null, 0, '-0', '');
-- error CONSTRAINT_VIOLATION
insert into t (must) values ('no key');
-- error CONSTRAINT_VIOLATION
insert into t (id) values (7);
-- error CONSTRAINT_VIOLATION
update t set id = 1 where id = 2;
-- error CONSTRAINT_VIOLATION
update t set s = 'same' where s is null;
-- error CONSTRAINT_VIOLATION
update t set must = null where id = 6;
update t set id = id, s = s;
update t set id = id + 100;
delete from t where id = 101;
insert into t values (101, 'x', 1, 1, 'again');
-- error ALREADY_EXISTS
alter table t add primary key (must);
-- error IN_USE
alter table t alter id drop not null;
-- error CONSTRAINT_VIOLATION
alter table t add unique (must);
alter table t drop constraint t_s_key, drop constraint if exists nope;
update t set s = 'same';
alter table t rename column id to key;
-- error CONSTRAINT_VIOLATION
update t set key = 1;
alter table t drop column b;
update t set a = 1;
alter table t drop constraint t_pkey, add constraint pair primary key (key, a);
insert into t values (101, null, 2, '');
-- error CONSTRAINT_VIOLATION
insert into t values (101, null, 2, '');
-- error ALREADY_EXISTS
create table u (a int primary key, b int primary key);
-- error UNKNOWN_COLUMN
create table u (a int, unique (b));
create table flags (flag boolean unique, day date, amount decimal(30,2), unique (day, amount));
insert into flags values (true, '2024-01-01', 1234567890123456789012.01), (false, '2024-01-01', 1234567890123456789012.02);
-- error CONSTRAINT_VIOLATION
insert into flags values (false);
-- error CONSTRAINT_VIOLATION
insert into flags values (null, '2024-01-01', 1234567890123456789012.02);
