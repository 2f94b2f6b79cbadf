select p.id, c.country from people p join cities c on p.city = c.city;
select p.id, c.country from people p left join cities c on p.city = c.city;
select p.id, c.country from people p right join cities c on p.city = c.city;
select p.id, c.country from people p full join cities c on p.city = c.city and p.age > 30;
select * from people join cities using (city);
select * from people full join cities using (city);
select city, people.city, cities.city from people right join cities using (city);
select * from people natural left join cities;
select p.id, o.id from people p join orders o on p.city = o.item;
select p.id, o.id from people p full join orders o on lower(p.city) = lower(o.item);
select p.id, o.id, p.city < o.item, p.city = o.item from people p cross join orders o;
select p.id, o.id from people p left join orders o on p.id = o.person and o.amount > 1 and p.age > 30;
select p.id from people p left join orders o on p.id = o.person where o.id is null;
select p.id, o.id from people p left join orders o on p.id = o.person where o.amount > 1;
select p.id, o.id from people p left join orders o on p.id = o.person where coalesce(o.amount, 5) > 1;
select p.id, o.id from people p full join orders o on p.id = o.person where o.item = 'pen';
select p.id, o.id from people p left join orders o on false;
select p.id, o.id from people p left join orders o on p.pay < o.amount;
select p.id, o.id from people p join orders o on p.id = o.amount;
select p.id, c.country from people p join cities c on p.city is not distinct from c.city;
select a.id, b.id from people a join people b on a.age = b.age and a.id < b.id;
select a.k, b.k from extremes a join extremes b on a.b = b.b;
select a.k, b.k from extremes a join extremes b on a.f = b.f;
select a.k, b.k from extremes a left join extremes b on a.i = b.b;
select c.country, sum(o.amount) from people p, cities c, orders o where p.city = c.city and o.person = p.id and c.city like 'O%' group by 1;
select p.id, o.id from people p, orders o where (p.id = o.person and p.age > 30 and o.item = 'pen') or (p.id = o.person and p.age < 30);
select p.id, x.one from people p left join (select person, 1 as one from orders) x on x.person = p.id where x.one is null;
select p.id, o.id, c.country from people p left join (orders o join cities c on o.item = c.city) on p.id = o.person;
select p.id, o.id from people p, orders o, cities c where p.id + 1 = o.person and c.city = p.city;
select j.country from (people join cities using (city)) as j;
-- error UNKNOWN_COLUMN
select * from people join cities using (country);
-- error UNKNOWN_TABLE
select 1 from people p, cities c join orders o on p.id = o.person;
-- refused UNSUPPORTED
select 1 from people p, lateral (select p.id) x;
