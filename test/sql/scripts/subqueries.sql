select id from people where city = (select max(city) from cities where country = 'Norway');
select (select name from people where id = 100), (select 1), exists (select 1 from people);
select id from people where id in (select person from orders);
select id from people where id not in (select person from orders);
select id from people where id not in (select person from orders where person is not null);
select id, age in (select id * 7 from orders), city in (select item from orders), age not in (select id from orders where false) from people;
select id, (age, id) in (select 34, person from orders) from people;
select id, age > any (select amount from orders), age >= all (select id from orders), id <> any (select person from orders), id = all (select 1), id <> all (select person from orders) from people;
select id, city like any (select left(city, 2) || '%' from cities) from people;
select id from people p where exists (select 1 from orders o where o.person = p.id and o.amount > p.score);
select id from people p where not exists (select 1 from orders o where o.person = p.id) or age > 30;
select id from people p where not exists (select 1 from people q where q.age > p.age);
select id from people p where p.id in (select o.person from orders o where o.item <> p.city);
select id, (select count(*) from orders o where o.person = p.id), (select sum(amount) + p.age from orders o where o.person = p.id) from people p;
select id, (select count(*) from people q where q.name < p.name) from people p;
select id, (select country from cities c where c.city = p.city) from people p;
select id, (select item from orders o where o.person = p.id order by at desc, id limit 1 offset 1) from people p;
select id, (select count(*) from orders o where o.person = p.id having count(*) > 1) from people p;
select id, (select max(n) from (select count(*) as n from orders o where o.person <= p.id group by item) g) from people p;
select id, (select count(*) from (select city from cities where city = p.city union select item from orders where person = p.id) u) from people p;
select id, (select count(*) from orders o full join cities c on o.item = c.city and o.person = p.id) from people p;
select id, (select count(*) from orders o left join (select city from cities where population > p.age * 20000) c on o.item = c.city where c.city is null) from people p;
select id from people p where exists (select 1 from orders o where o.person = p.id and exists (select 1 from cities c where c.city = o.item and c.city <> p.city));
select id, (select (select p.id + o.id) from orders o where o.id = p.id) from people p;
select id, case when age <> 0 then (select 100 / p.age) end from people p;
select id, case when id = 6 then (select item from orders where person = p.id) end from people p;
select id, case when id > 100 then (select item from orders) end from people;
select city, (select count(*) from cities c where c.city = p.city) from people p group by city having count(*) >= (select 1);
select sum((select count(*) from orders where person = p.id)) from people p;
select p.id, c.city from people p left join cities c on c.city = p.city and exists (select 1 from orders where person = p.id);
select id from people p order by (select count(*) from orders where person = p.id) desc, id;
select id, (with mine as (select * from orders where person = p.id) select count(*) from mine a, mine b) from people p;
-- error INVALID_VALUE
select (select id from people);
-- error INVALID_VALUE
select (select item from orders where person = p.id) from people p;
-- error INVALID_QUERY
select (select id, name from people);
-- error INVALID_QUERY
select (select p.name) from people p group by city;
select id, (select max(case when exists (select from cities) then o.id else p.id end) from orders o) from people p;
select id from people p where exists (select from (select 2 as k from orders where person = p.id) s where exists (select from orders where person = s.k));
select p.id, o.id from people p left join orders o on o.person = p.id and not exists (select 1 from orders x where x.person = p.id and x.id > o.id);
select p.id, o.id from people p left join orders o on o.person in (select q.id from people q where q.city = p.city);
select p.id, o.item, c.city from people p full join orders o on o.id = p.id and o.person not in (select q.id from people q where q.city = p.city)
  right join cities c on (select count(*) from people q where q.city = c.city and q.id > o.id) = 1 where p.id is distinct from 2;
select c.city, (select count(o.id) + count(*) from people p left join orders o on exists (select 1 from people q where q.id = o.person and q.age = p.age and q.city = c.city)) from cities c;
select p.id, o.id from people p left join orders o on o.person = p.id and p.id <> 1 and (select x.id from orders x where x.person = p.id and x.id <> 4) > 0;
select id from people where id not in (
  select id from people where id not in (
  select id from people where id not in (
  select id from people where id not in (
  select id from people where id not in (
  select id from people where id not in (
  select id from people where id not in (
  select id from people where id not in (
  select id from people where id not in (
  select id from people where id not in (
  select id from people where id not in (
  select id from people where id not in (
  select id from people where id not in (
  select id from people where id not in (
  select person from orders where person > 1))))))))))))));
-- refused LIMIT_EXCEEDED
select id from people p where id in (select id from people where id in (
  select id from people where id in (
  select id from people where id in (
  select id from people where id in (
  select id from people where id in (
  select id from people where id in (
  select id from people where id in (
  select id from people where id in (
  select id from people where id in (
  select id from people where id in (
  select id from people where id in (
  select id from people where id in (
  select p.id)))))))))))));
