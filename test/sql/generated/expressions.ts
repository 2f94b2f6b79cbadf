// Writes well-typed expressions whose value does not depend on the plan.
//
// Kinds: `int` is a small INTEGER or BIGINT, `exact` any BIGINT or DECIMAL, `double` a value that binary holds
// exactly, and `text`, `date` and `bool` are what they say. A scope has:
//
//   choices, words   the source of choices, and the strings that the tables hold
//   terms            the columns or group keys in view, as { sql, kind }
//   outer            those of the queries around it
//   calls            writers of aggregate and window calls, where those are allowed
//   subquery         a writer of queries, while subqueries are allowed

export const KINDS = ['int', 'text', 'exact', 'double', 'date', 'bool'];
const SQL_TYPES = {
  int: 'integer',
  text: 'text',
  exact: 'decimal(6,2)',
  double: 'float8',
  date: 'date',
  bool: 'boolean',
};
const COMPARISONS = ['=', '=', '<>', '<', '<=', '>', '>='];

export function anyKind({ choices }) {
  return choices.pick('int', 'text', ...KINDS);
}

function literal({ choices, words }, kind) {
  const values = {
    int: ['1', '0', '2', '3', '(-1)', '5'],
    text: [...words, 'a', 'b', ''].map((word) => `'${word}'::text`),
    exact: ['1.05', '2.0', '(-0.35)', '9007199254740993', '0.001'],
    double: ['0.75::float8', '0::float8', '(-1.5)::float8', '3::float8'],
    date: ["date '2024-02-29'", "date '2024-02-01'", "date '1970-01-01'"],
    bool: ['true', 'false'],
  };
  return choices.oneIn(12, `null::${SQL_TYPES[kind]}`, () => choices.pick(...values[kind]));
}

export function term(scope, kind) {
  const { choices, terms, outer } = scope;
  const among = (candidates, otherwise) => {
    const fitting = candidates.filter((each) => each.kind === kind);
    return fitting.length > 0 ? choices.pick(...fitting).sql : otherwise();
  };
  const own = () => among(terms, () => literal(scope, kind));
  return choices.oneIn(4, () => among(outer, own), own);
}

function pattern({ choices, words }) {
  const start = [...choices.pick(...words)]
    .slice(0, 2)
    .join('')
    .replace(/[\\%_]/g, '\\$&');
  return `'${choices.pick(`${start}%`, `${start}%`, `%${start}`, `%${start}%`, `_${start}%`, start, '%', '_%_')}'`;
}

function subqueryTests(scope, of) {
  const { choices, subquery } = scope;
  const kind = anyKind(scope);
  const maybeNot = () => choices.oneIn(2, 'not ');
  const rows = (...kinds) => `(${subquery(scope, kinds)})`;
  return [
    () => `${maybeNot()}exists ${rows(kind)}`,
    () => `${of(kind)} ${maybeNot()}in ${rows(kind)}`,
    () => `(${of(kind)}, ${of('int')}) ${maybeNot()}in ${rows(kind, 'int')}`,
    () => `${of(kind)} ${choices.pick(...COMPARISONS)} ${choices.pick('any', 'all')} ${rows(kind)}`,
  ];
}

export function subqueryTest(scope) {
  return scope.choices.pick(...subqueryTests(scope, (kind) => expression(scope, kind, 0)));
}

function conditions(scope, of) {
  const { choices } = scope;
  const kind = anyKind(scope);
  const maybeNot = () => choices.oneIn(3, 'not ');
  const compared = (left, right) => `${left} ${choices.pick(...COMPARISONS)} ${right}`;
  return [
    () => compared(term(scope, kind), literal(scope, kind)),
    () => compared(term(scope, kind), term(scope, kind)),
    () => compared(of(kind), of(kind)),
    () => compared(of('int'), of(choices.pick('exact', 'double'))),
    () => `${of('bool')} and ${of('bool')}`,
    () => `${of('bool')} or ${of('bool')}`,
    () => `not ${of('bool')}`,
    () => `${of(kind)} is ${maybeNot()}null`,
    () => `${of('bool')} is ${maybeNot()}${choices.pick('true', 'false', 'unknown')}`,
    () => `${of(kind)} is ${maybeNot()}distinct from ${of(kind)}`,
    () => `${of(kind)} ${maybeNot()}between ${of(kind)} and ${of(kind)}`,
    () =>
      `${of(kind)} ${maybeNot()}in (${choices.several(4, () =>
        choices.oneIn(
          6,
          () => of(kind),
          () => literal(scope, kind),
        ),
      )})`,
    () => `${of('text')} ${maybeNot()}${choices.oneIn(4, 'ilike', 'like')} ${pattern(scope)}`,
    () =>
      `${of('text')} ${choices.pick('~', '!~')} '${choices.pick('^a', '^b.*z', '[ab]$', '^a?_', 'é|%', '^.$')}'`,
    () => `starts_with(${of('text')}, ${of('text')})`,
    () => `left(${term(scope, 'text')}, ${choices.pick(1, 2, 0)}) = ${literal(scope, 'text')}`,
    () => {
      const shared = of('bool');
      return `(${shared} and ${of('bool')}) or (${of('bool')} and ${shared})`;
    },
    ...(scope.subquery ? subqueryTests(scope, of) : []),
  ];
}

function operations(scope, kind, of) {
  const { choices } = scope;
  const sum = (other) => `${of(kind)} ${choices.pick('+', '-')} ${of(choices.pick(kind, other))}`;
  const divide = () => choices.pick('/', '%');
  switch (kind) {
    case 'int':
      return [
        () => sum('int'),
        () => `${of('int')} * ${literal(scope, 'int')}`,
        () => `${choices.pick('-', 'abs')}(${of('int')})`,
        () => `${of('int')} ${divide()} nullif(${of('int')}, 0)`,
        () => {
          const divisor = term(scope, 'int');
          return `case when ${divisor} <> 0 then ${of('int')} ${divide()} ${divisor} else ${of('int')} end`;
        },
        () => `${choices.pick('length', 'octet_length')}(${of('text')}) % 9`,
        () => `strpos(${of('text')}, ${of('text')})`,
        () => `extract(${choices.pick('month', 'dow', 'day')} from ${of('date')})::integer`,
        () => `(${of('date')} - ${of('date')}) % 7`,
        () => `${of(choices.pick('bool', 'double'))}::integer`,
      ];
    case 'exact':
      return [
        () => sum('int'),
        () => `${of('exact')} * ${choices.pick('2', '0.5')}`,
        () => `${choices.pick('abs', 'round', 'floor')}(${of('exact')} + 0.0)`,
        () => `${of('exact')}::decimal(30,1)`,
      ];
    case 'double':
      return [
        () => sum('int'),
        () => `${of('double')} ${choices.pick('*', '/')} 2`,
        () => `${of('int')}::float8`,
      ];
    case 'text':
      return [
        () => `${choices.pick('lower', 'upper')}(${of('text')})`,
        () => `${of('text')} || ${of('text')}`,
        () => `${choices.pick('left', 'right', 'substr')}(${of('text')}, ${of('int')}::integer)`,
        () => `${choices.pick('btrim', 'ltrim', 'concat')}(${of('text')}, ${of('text')})`,
        () =>
          `${choices.pick('replace', 'translate', 'concat_ws')}(${of('text')}, ${of('text')}, left(${of('text')}, 2))`,
        () =>
          `split_part(${choices.pick('reverse', '')}(${of('text')}), ${of('text')}, ${choices.pick(1, 2, -1)})`,
        () => `${of(choices.pick('int', 'date', 'bool'))}::text`,
      ];
    case 'date':
      return [
        () => `${of('date')} ${choices.pick('+', '-')} ${of('int')}::integer`,
        () => `(${of('date')} + ${of('int')} * interval '${choices.pick('1 month', '13 hours')}')::date`,
        () => `date_trunc('${choices.pick('month', 'week', 'year')}', ${of('date')}::timestamp)::date`,
      ];
    default:
      return conditions(scope, of);
  }
}

function alternatives(scope, kind, of) {
  const { choices } = scope;
  const otherwise = () => choices.oneIn(3, '', () => ` else ${of(kind)}`);
  return choices.pick(
    () => `${choices.pick('coalesce', 'nullif', 'greatest', 'least')}(${of(kind)}, ${of(kind)})`,
    () =>
      `case ${choices.several(2, () => `when ${of('bool')} then ${of(kind)}`).join(' ')}${otherwise()} end`,
    () => {
      const subject = anyKind(scope);
      return `case ${of(subject)} when ${of(subject)} then ${of(kind)}${otherwise()} end`;
    },
  );
}

export function expression(scope, kind, depth = 2) {
  const { choices, calls = [], subquery } = scope;
  const plain = () =>
    choices.oneIn(
      5,
      () => literal(scope, kind),
      () => term(scope, kind),
    );
  const called = calls.map((write) => () => write(kind));
  if (depth === 0) return choices.pick(plain, plain, ...called);
  const of = (argKind) => expression(scope, argKind, depth - 1);
  const operation = () => `(${choices.pick(...operations(scope, kind, of))})`;
  return choices.pick(
    plain,
    ...(kind === 'bool' ? Array(5).fill(operation) : [plain, plain, operation, operation]),
    () => `(${alternatives(scope, kind, of)})`,
    ...called,
    ...called,
    subquery && (() => choices.oneIn(2, () => `(${subquery(scope, [kind], { oneRow: true })})`, plain)),
  );
}
