select s, p, s ~ p, s !~* p, substring(s from p), regexp_count(s, p), regexp_replace(s, p, '<\&|\1\\\x>', 'g'), regexp_replace(s, p, '$1'), regexp_replace(s, p, '-', 'gn'),
  regexp_substr(s, p, 2, 2, 'i'), regexp_instr(s, p, 1, 2, 1), regexp_replace(s, p, '#', 3, 2), regexp_count(s, p, 4, 'w'), regexp_instr(s, p, 1, 1, 0, '', 1)
  from (values ('abc abcd Ab_1 12.5'), (e'élan Été\nb😀a a\n'), ('<a><b> x{,}]-\'), (''), (null)) texts (s),
  (values ('a|ab|abc'), ('b*'), (''), ('^.'), ('.$'), ('\A.|.\Z'), ('(a)(x)?'), ('(x)?b'), ('\w+'), ('\W'), ('[\W_]+'), ('[^\W\d]'), ('\d+\.?\d*'), ('\S\s'), ('\D{2,3}'), ('[^a]{4}'),
    ('\m.'), ('.\M'), ('\y'), ('\Y'), ('\ya\y'), ('^\y\w|\w\y$'), ('[[:<:]](\w)\w*[[:>:]]'), ('[[:upper:]][[:lower:]]'), ('[[:alpha:][:digit:]]{2}'), ('[]-]'), ('[a-c-]+'), ('x{,}'),
    ('<(.+?)>'), ('(?i)É'), ('(?x) a b # c'), ('***=.'), ('\x61\u0062'), ('\n|\\'), ('😀.'), ('(?:ab){1}c(?#note)'), ('()'), (null)) patterns (p);
select s, p, s similar to p, s not similar to p escape '#', s similar to p escape '', substring(s similar p escape '#')
  from (values ('abc'), ('a.c'), ('a%c'), ('a\c'), (e'a\nc'), ('foobar'), ('')) texts (s),
  (values ('abc'), ('a'), ('a_c'), ('a.c'), ('%(b|d)%'), ('a|abc'), ('a#%c'), ('a\%c'), ('a[%.]c'), ('[^x]{3}'), ('[[:alpha:]_]+'), ('%#"o_b#"%'), ('%#"o+#"%'), ('a#"%'), (''), (null)) patterns (p);
select id, city ~ '^Os', city ~ '^Osl?', city ~ '^Oslo*$', city !~ '^O.a', city ~ '^Os|is', city ~ '^(Os|P)a', city ~ '^(Os)?l', city ~* '^os', city ~ '(?i)^os', city ~ '^$', city ~ '^',
  city ~ '^Oslo$|^P', city ~ '^O(s|t+)(lo|a)', city ~ '^Ot{0}s', city ~ '^Ot{2}', city ~ '^Os.*o$', city ~ '^O$.*', name ~ '^a%b_c\\', name ~ '^a_', name ~ '^😀?$', name ~ '^\ud83d',
  city similar to 'Os%', city similar to 'Os', city not similar to '(O|P)_s%' from people;
select id from people where city !~ '^Os[a-k]' and (city ~ '^O[st]' or name ~ '^É');
select repeat('a', 5000) ~ '^(a+)+b', repeat('a', 5000) ~ '(a|aa)*$', regexp_like('a', 'A', 'ic'), regexp_like('a.', '.', 'q'), 'ab' ~ '(a*?)b+', regexp_substr('ab', 'b', 9), substring(' a1 22' from '^\s*(.*?)\d*$');
-- error INVALID_VALUE
select name ~ '(a' from people;
-- error INVALID_VALUE
select name ~ '[a' from people;
-- error INVALID_VALUE
select name ~ 'a**' from people;
-- error INVALID_VALUE
select name ~ 'a{3,2}' from people;
-- error INVALID_VALUE
select name ~ '[z-a]' from people;
-- error INVALID_VALUE
select name ~ '\p{L}' from people;
-- error INVALID_VALUE
select 'a' ~ name from people;
-- error INVALID_VALUE
select regexp_like(name, 'a', 'g') from people;
-- error INVALID_VALUE
select regexp_count(name, 'a', 0) from people;
-- refused UNSUPPORTED
select name ~ '(a)\1' from people;
-- refused UNSUPPORTED
select name ~ 'a(?=b)' from people;
-- refused UNSUPPORTED
select substring(name from '(.*?)(\d+)') from people;
-- refused LIMIT_EXCEEDED
select name ~ '((a{200}){200}){200}' from people;
