select x, round(x), trunc(x), floor(x), ceil(x), ceiling(x), sign(x), round(x, 2)::text, round(x, 5)::text, round(x, -1), trunc(x, 1)::text, trunc(x, -2), round(x, -50),
  round(x, n), trunc(x, n), mod(x, 0.7), div(x, 0.7), div(n, 2), width_bucket(x, -0.5, 2.5, 10), width_bucket(x, 2.5, 0, 5)
  from (values (2.5, 0), (-2.5, 0), (0.5, 1), (-0.004, 2), (1.005, 2), (999.995, 2), (-155, -1), (0.1, 9), (0, null), (null, 1)) v (x, n);
select k, round(d, 2), trunc(d, -3), floor(d), ceil(d), sign(d), round(b, -2), sign(b), floor(i), round(i, k - 5), div(b, 7), mod(b, 7), width_bucket(d, -1, 900719925474.0993, 7) from extremes;
select x, round(x), trunc(x), floor(x), ceil(x)::text, sign(x), round(x::numeric), x::numeric
  from (select f from extremes union all values (2.5), (3.5), (-0.5), (0.49999999999999994), (-1e300), (4503599627370497)) v (x) where abs(x) not between 1e15 and 1e16;
select n, round(n / 8.0), round(n / 8.0, 2)::text, round(n / 200.0, 2), trunc(n / 100.0, 2), trunc(n / 3.0, 1), round(n / 0.3, -1), round(n / 7.0, n % 4), floor(n / 8.0), ceil(n / 8.0),
  (n / 200.0)::decimal(9,2), (n::float8 / 200)::decimal(9,2), (n::float8 / 8)::integer, (n / 8.0)::integer, (n::float8 * 0.1)::numeric = n / 10.0
  from (values (1), (4), (-4), (20), (29), (57), (201), (-201), (0), (null)) v (n);
select round(avg(age), 1)::text, round(100.0 * count(name) / count(*), 2) || '%', round(avg(score)::numeric, 2), 1e30::float8::decimal(38,2), 1e18::float8::bigint from people;
select id, sqrt(id), sqrt(abs(pay)), cbrt(score), exp(-id), exp(0.5), ln(id), log(id), log10(abs(pay) + 1), log(2, id), floor(log(10, 1000)), power(id, 2), pow(pay, 2), 2 ^ age, score ^ -0.0,
  sin(id), cos(id), tan(id), cot(id - 1), asin(1.0 / id), acos(1.0 / id), atan(score), atan2(age, id), sinh(score), cosh(id), tanh(score), asinh(score), acosh(id), atanh(1.0 / id),
  degrees(score), radians(age), pi(), round(sqrt(id * 0 + 6.25)), round(sqrt(id * 0 + 6.25::float8)), width_bucket(age, 0, 61, 4), width_bucket(score, 3.5, -1, 3) from people;
select k, power(f, 2.0 - 2), power(1, f), power(-1, abs(f) * 0), exp(f), sqrt(abs(f)), atan(f), cbrt(f) from extremes;
select a.k, c.k, a.i & c.i, a.i | c.i, a.i # c.i, ~a.i, a.i << c.k * 5, a.i >> c.k, a.b & c.b, a.b | c.i, a.b # c.b, ~a.b, a.b << c.k * 9, a.b >> c.k * 9 from extremes a, extremes c;
select id, b & -4294967301, b | 255, b # -1, b << 3, b >> 33, b << 40, gcd(age, 12), gcd(b, id), lcm(age, -6), lcm(b, 1000003), gcd(0, 0), lcm(0, 0), mod(age, 5)
  from (select id, age, age * -123456789012 as b from people) p where abs(age) < 70 or age is null;
select count(distinct r), bool_and(r >= 0 and r < 1) from (select random() as r from people) p;
select id, age::smallint, 2.5::smallint, id::real, 0.5::real, null::real from people;
select x, to_char(x, '999'), to_char(x, '9,999.99'), to_char(x, 'FM9,999.99'), to_char(x, 'FM$999G990D00'), to_char(x, '0999.9'), to_char(x, '990.0%'), to_char(x, 'fm000'), to_char(x, '9.'), to_char(abs(x)::float8, '9999')
  from (values (0), (0.25), (-0.25), (-0.001), (7), (-12.345), (1234.6), (-99999), (null)) v (x);
-- error INVALID_VALUE
select sqrt(age) from people;
-- error INVALID_VALUE
select ln(abs(age)) from people;
-- error INVALID_VALUE
select power(0, -1);
-- error INVALID_VALUE
select power(-8, 0.5);
-- error INVALID_VALUE
select asin(2);
-- error INVALID_VALUE
select log(1, 5);
-- error INVALID_VALUE
select width_bucket(1, 2, 2, 3);
-- error OUT_OF_RANGE
select exp(1000);
-- error OUT_OF_RANGE
select gcd(i, 0) from extremes;
-- error OUT_OF_RANGE
select lcm(b, 11) from extremes;
-- error OUT_OF_RANGE
select i::smallint from extremes;
-- error OUT_OF_RANGE
select f::bigint from extremes;
-- error DIVISION_BY_ZERO
select div(1, age) from people;
-- error TYPE_MISMATCH
select score & 1 from people;
-- refused OUT_OF_RANGE
select 0.1::real;
-- refused UNSUPPORTED
select name::char(3) from people;
-- refused UNSUPPORTED
select to_char(1, 'RN');
