select s, length(s), char_length(s), octet_length(s), lower(s), upper(s), initcap(s), reverse(s), ascii(s), md5(s), md5(repeat(s, 11)), trim(s), ltrim(s), rtrim(s),
  trim(both '😀a' from s), trim(leading '😁 ' from s), trim(trailing from s), btrim(s, ''), translate(s, 'a😀ab', '😁x'), replace(s, 'a', '$&'), replace(s, '', 'x'),
  position('b' in s), strpos(s, ''), s ^@ '😀', starts_with(s, s)
  from (select name from people union all values ('  two  words '), ('😀a😀b😁a😀'), ('ΟΔΟΣ İŉ ᾳᾀ'), ('o''neil mc-x_y 1st éa')) v (s);
select s, n, left(s, n), right(s, n), substr(s, n), substr(s, n, 3), substring(s from 2 for abs(n)), substring(s for 2), lpad(s, n), rpad(s, n, '😀x'), lpad(s, n, ''),
  repeat(s, n), split_part(s, ',', nullif(n, 0)), split_part(s, '', nullif(n, 0)), split_part(s, ',,', nullif(n, 0)),
  overlay(s placing '😀!' from abs(n) + 1), overlay(s placing '' from 2 for n)
  from (values ('a,b,,,c'), ('😀,é😀'), (''), (null)) a (s), (values (-9), (-2), (-1), (0), (1), (2), (4), (10), (null)) b (n);
select id, concat(name, age, active, pay, born, score, null), concat_ws(city, name, null, id), concat(null), concat_ws(',', null), chr(id * 16000), name || active from people;
select left('abc', 2147483647), substr('abc', -2147483648, 2147483647), substr('abc', 2, 2147483647), repeat('', 2147483647), split_part('a', 'b', 2147483647);
select id from people where substring(city from 1 for 2) in ('Os', 'P', 'Par') or substr(name, 1, 0) <> '';
-- error INVALID_VALUE
select substr(name, 1, -1) from people;
-- error INVALID_VALUE
select overlay(name placing 'x' from 0) from people;
-- error INVALID_VALUE
select split_part(name, ',', 0) from people;
-- error INVALID_VALUE
select chr(55296);
-- error OUT_OF_RANGE
select repeat('ab', 2000000000);
-- error OUT_OF_RANGE
select lpad('ab', 2000000000);
-- error TYPE_MISMATCH
select length(age) from people;
-- refused OUT_OF_RANGE
select replace(repeat('a', 100000), 'a', repeat('b', 100000));
select format('%s (%s) 100%% %2$s %s', name, age, active), format('plain'), format(null, id) from people;
-- error INVALID_VALUE
select format('%s %s', name) from people;
-- refused UNSUPPORTED
select format('%10s', name) from people;
