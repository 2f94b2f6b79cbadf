select interval '3' month, interval '90' day, interval '1' year, interval '1 day 02:00', interval '36 hours', interval '0', interval '-1.5 years',
  interval '1.75 months', interval '1.5 weeks ago', interval '@ 1 year 2 mons -3 days 04:05:06.789', interval '-1 mon 2 days 3 s', interval '1-2',
  interval '3 4:05:06', interval '-0:00:00.000001', interval 'P1Y2M3DT4H5M6.5S', interval 'PT90M', interval '1:30' minute to second, interval '1:30.5',
  interval '1 2' day to hour, interval '1 day 2:30:40' hour, interval '1.9' year, interval '2 centuries 1 decade 5 ms 7us', interval '1d2h', '100:00'::interval,
  null::interval, interval '-1 day', interval '1 day, 1 min', interval '2.5' second, interval '2000000 years';
select id, at + interval '1 month', at - interval '1 year 1 day 00:00:00.5', interval '36 hours' + at, at + '90 minutes', at + id * interval '1 mon -1 day' from orders;
select id, born + interval '1' month, born - interval '4' year, born - timestamp '2000-01-01 12:00', age(date '2024-03-30', born), age(born, '1996-02-29 10:00') from people;
select id from people where born <= date '1996-05-29' - interval '3' month and born > date '1990-01-31' - interval '1 second';
select a.id, b.id, a.at - b.at, age(a.at, b.at), extract(epoch from a.at - b.at), extract(day from a.at - b.at), extract(hour from a.at - b.at),
  a.at - b.at > interval '1 month', a.at - b.at in ('0', '12:30'), b.at + (a.at - b.at), (a.at - b.at) / 7, -(a.at - b.at) * 1.5, (a.at - b.at)::text from orders a, orders b;
select a.k, b.k, a.t - b.t, age(a.t, b.t), extract(epoch from a.t - b.t), extract(day from a.t - b.t), a.t - b.t <= '400 years', b.t + (a.t - b.t) from extremes a, extremes b;
select id, at - timestamp '2024-01-15' as gap from orders order by gap, id;
select min(at - '2024-01-15'), max(at - '2024-01-15'), count(distinct at - '2024-01-15') from orders;
select person, sum(at - '2024-01-15'), avg(at - '2024-01-15'), avg(age(at, '2020-03-31')), avg(at - at), avg(at - at) filter (where false) from orders group by person;
select id, sum(at - '2024-01-15') over w, avg(at - '2024-01-15') over w, avg(at - '2024-01-15') over (order by id), avg(at - '2024-01-15') over (),
  count(*) over (order by at range interval '1 month' preceding) from orders window w as (order by id rows between 1 preceding and 1 following);
select interval '1 month' = '30 days', interval '1 day' = '24 hours', interval '1 year' > '359 days', interval '1 day' between '23:00' and '25:00',
  interval '1 mon' is distinct from '720 hours', interval '1 day' in (select interval '24 hours'), nullif(interval '1 day', '24:00'), coalesce(null, interval '1 h');
select i, i + '1 day', i - interval '1 mon 1 s', i * 0.3, i / -7, justify_hours(i), justify_days(i), justify_interval(i), i::text::interval, date_trunc('hour', i),
  date_trunc('quarter', i), date_trunc('day', i), extract(epoch from i), extract(year from i), extract(month from i), extract(day from i), extract(hour from i),
  extract(minute from i), extract(second from i), extract(milliseconds from i), extract(decade from i), extract(quarter from i), extract(week from i), date_part('epoch', i)
  from (values (interval '14 years 5 mons 45 days 50:06:07.25'), ('-17 mons 3 days -00:00:01'), ('1 mon -1 hour'), ('-35 days 100:00'), ('500 years 1 us'), ('0'), (null)) v (i);
select t, extract(year from t), extract(quarter from t), extract(month from t), extract(week from t), extract(day from t), extract(dow from t), extract(isodow from t),
  extract(doy from t), extract(isoyear from t), extract(decade from t), extract(century from t), extract(millennium from t), extract(hour from t), extract(minute from t),
  extract(second from t), extract(milliseconds from t), extract(microseconds from t), date_part('Hours', t), extract(epoch from t::date), date(t),
  date_trunc('second', t), date_trunc('milliseconds', t), date_trunc('minute', t), date_trunc('hour', t), date_trunc('day', t), date_trunc('week', t), date_trunc('month', t),
  date_trunc('quarter', t), date_trunc('year', t), date_trunc('century', t), date_trunc('millennium', t), date_bin('7 hours 1 s', t, '0001-01-01')
  from (select at from orders union all select t from extremes) v (t);
select id, extract(epoch from at), date_trunc('decade', at), date_bin('15 minutes', at, '2024-02-01 00:01'), at at time zone 'UTC', date_part(null, at) from orders;
select sum(extract(day from d) * n), sum(extract(week from d) * n), sum(extract(month from d) * n), sum(extract(isoyear from d) * n), sum(extract(dow from d) * n),
  sum(extract(epoch from d + interval '13 months')), count(distinct date_trunc('month', d))
  from (select n, date '1897-01-01' + n + n / 2048 * 35000 as d from (
    select a.id + 8 * b.id + 64 * c.id + 512 * e.id - 585 as n from people a, people b, people c, people e) numbers) days;
select id, extract(year from born) / 7, extract(year from born)::text, date_part('hour', born), date_trunc('month', born) from people;
select id, make_date(2000 + id, id, 28), make_timestamp(2024, 2, 29, id, 59, 59.5), make_interval(id, age, 1, 2, 3, 4, 5.5), make_interval(days => age, secs => 0.25),
  make_interval(), to_timestamp(score), to_timestamp(age * -1e8) from people;
select now() = current_timestamp, localtimestamp::date = current_date, now() > '2025-01-01', age(current_date), timestamptz '2024-01-01 10:00+02';
-- error INVALID_VALUE
select interval '1 fortnight';
-- error INVALID_VALUE
select interval '1 day 2 days';
-- error INVALID_VALUE
select interval '1:75';
-- error INVALID_VALUE
select name::interval from people;
-- error OUT_OF_RANGE
select interval '1 day' * 1e20;
-- error DIVISION_BY_ZERO
select interval '1 day' / age from people;
-- error INVALID_VALUE
select extract(hour from born) from people;
-- error INVALID_VALUE
select date_trunc('dow', at) from orders;
-- error INVALID_VALUE
select date_bin('1 month', at, at) from orders;
-- error OUT_OF_RANGE
select make_date(2023, 2, 29);
-- error OUT_OF_RANGE
select make_timestamp(2023, 2, 28, 24, 0, 1);
-- error OUT_OF_RANGE
select to_timestamp(f) from extremes;
-- error TYPE_MISMATCH
select interval '1 day' + 1;
-- error TYPE_MISMATCH
select interval '1 day'::integer;
-- error INVALID_QUERY
select make_interval(day => 1);
-- refused OUT_OF_RANGE
select t + interval '1 us' from extremes;
-- refused UNSUPPORTED
select at at time zone 'Europe/Oslo' from orders;
-- refused UNSUPPORTED
select date_trunc(item, at) from orders;
-- refused UNSUPPORTED
select current_time;
select t, to_char(t, 'YYYY-MM-DD"T"HH24:MI:SS.US'), to_char(t, 'FMDay, FMDDth FMMonth yy "at" HH12:mi am'), to_char(t, 'DAY|month|Mon|dy|DDTH|P.M.|HH|MS|FF1|SSSS'),
  to_char(t, 'IYYY-IW-ID Q W WW DDD D J CC YYY Y IY \"'), to_char(t::date, 'YYYY/FMMM'), to_char(t, ''), to_char(t, null)
  from (select at from orders union all select t from extremes) v (t);
select to_timestamp(s, f), to_date(s, f) from (values ('2024-02-29 13:05:09.25', 'YYYY-MM-DD HH24:MI:SS.MS'), ('20240229', 'YYYYMMDD'), ('5/3/69', 'DD/MM/YY'), ('5.3.70', 'DD/MM/YY'),
  (' 05  dec 2000', 'DD Mon YYYY'), ('March 3rd, 1999 12:30 AM', 'Month DDth, YYYY HH:MI PM'), ('2024-01-02T03:04', 'YYYY-MM-DD"T"HH24:MI:SS'), ('2024-01-02 10:00', 'YYYY-MM'),
  ('Tue 01JAN2019 1pm', 'Dy DDMONYYYY HH12am'), ('2024 7.000012', 'yyyy ss.us'), (null, 'YYYY')) v (s, f);
-- error OUT_OF_RANGE
select to_date('2023-02-29', 'YYYY-MM-DD');
-- error INVALID_VALUE
select to_date('2023-xx-01', 'YYYY-MM-DD');
-- error INVALID_VALUE
select to_timestamp('2023 13', 'YYYY HH12');
-- refused UNSUPPORTED
select to_char(at, 'YYYY TZ') from orders;
