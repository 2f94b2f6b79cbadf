create table t (id int, s text, n int);
insert into t values (1, 'a', 10), (2, 'b', 20), (3, null, 30), (4, 'b', null), (5, '', 50), (5, '', 50);
create table u (id int, s text);
insert into u values (1, 'one'), (2, 'two'), (2, 'two'), (null, 'none'), (9, 'b');
update t set n = n + 1;
update t set s = s || '!' where s like 'b%';
update t set id = n, n = id where id = 3;
update t set (s, n) = ('pair', default) where id = 1;
update t as x set s = 7, n = 2.5 where x.id = 30;
update t set n = 0 where false;
update t set n = (select count(*) from u where u.id = t.id);
update t set n = (select max(n) from t) + n where id in (select id from u);
update t set s = u.s from u where u.id = t.id;
update t set n = other.n + 1 from t as other where other.id = t.id + 1;
update t set n = v.n from (values (4, 44), (5, 55)) as v (id, n) left join u using (id) where v.id = t.id and u.s is null;
update t set n = n + 1 from u;
with most as (select max(id) as id from t) update t set s = 'most' from most where most.id = t.id;
-- error DIVISION_BY_ZERO
update t set n = 1 / (id - 5);
-- error AMBIGUOUS_NAME
update t set n = 1, n = 2;
-- error AMBIGUOUS_NAME
update t set n = id from u;
-- error AMBIGUOUS_NAME
update t set n = 1 from t;
-- error INVALID_QUERY
update t set n = sum(n);
-- error INVALID_QUERY
update t set (s, n) = ('a', 1, 2);
-- error TYPE_MISMATCH
update t set n = s;
-- error UNKNOWN_TABLE
update t as x set n = t.n;
create table kept as select * from t;
delete from t where s is null;
delete from t where id not in (select id from u);
delete from t using u where u.id = t.id;
delete from t as x where not exists (select from u where u.id > x.id);
with five as (select 5 as id) delete from t where id = (select id from five);
select count(*), min(s), max(s), count(distinct s) from t;
insert into t select * from kept;
delete from t using t as other where other.id < t.id;
delete from t;
insert into t select * from kept;
truncate t, u;
select * from t union all select *, 0 from u;
