// Writes queries whose rows do not depend on the plan: a LIMIT or DISTINCT ON always follows a full order.
// Beyond what expressions.ts lists, a scope has `tables`, those that FROM may name, and `depth`, the levels of
// queries that may still be nested.
import { aggregate, direction, windowWriter } from './calls.js';
import { written } from './choices.js';
import { anyKind, expression, KINDS, subqueryTest, term } from './expressions.js';
import { COLUMNS, TABLE_NAMES } from './tables.js';

function resultColumns(kinds) {
  return kinds.map((kind, index) => ({ name: `c${index}`, kind }));
}

function someKinds(scope) {
  return ['int', ...scope.choices.several(3, () => anyKind(scope))];
}

function deeper(scope) {
  return { ...scope, depth: scope.depth - 1 };
}

/** The scope of expressions over these terms. A subquery can use no group key but a plain column. */
function over(scope, terms) {
  const subquery = (from, kinds, options) => {
    const outer = [...from.terms.filter(({ computed }) => !computed), ...from.outer];
    return query({ ...deeper(scope), outer }, kinds, options);
  };
  return { ...scope, terms, subquery: scope.depth > 0 ? subquery : undefined };
}

function relation(scope) {
  const { choices, tables, depth } = scope;
  const table = () => choices.pick(...tables);
  const derived = () => {
    const kinds = someKinds(scope);
    return { sql: `(${query(deeper(scope), kinds)})`, columns: resultColumns(kinds) };
  };
  const listed = () => {
    const kinds = someKinds(scope);
    const row = () => `(${kinds.map((kind) => expression(over(scope, []), kind, 1))})`;
    const columns = kinds.map((kind, index) => ({ name: `column${index + 1}`, kind }));
    return { sql: `(values ${choices.several(3, row)})`, columns };
  };
  const { sql, columns } = choices.pick(table, table, table, depth > 0 && derived, () =>
    choices.oneIn(3, listed, table),
  );
  const alias = choices.name('r');
  return {
    sql: `${sql} ${alias}`,
    terms: columns.map(({ name, kind }) => ({ sql: `${alias}.${name}`, kind })),
  };
}

function equality(scope, left, right) {
  const has = (terms, kind) => terms.some((each) => each.kind === kind);
  const kind = scope.choices.pick(
    ...['text', 'int', ...KINDS].filter((each) => has(left, each) && has(right, each)),
  );
  return [left, right].map((terms) => term({ ...scope, terms, outer: [] }, kind)).join(' = ');
}

function joined(scope, left, right) {
  const { choices } = scope;
  const terms = [...left.terms, ...right.terms];
  const type = choices.pick('inner', 'inner', 'left', 'left', 'right', 'full', 'cross');
  if (type === 'cross') return { sql: `(${left.sql} cross join ${right.sql})`, terms };
  // A subquery in an outer join's condition may use one side only.
  const condition = () =>
    choices.pick(
      () =>
        expression({ ...over(scope, terms), ...(type === 'inner' ? {} : { subquery: undefined }) }, 'bool'),
      () => expression(over(scope, choices.pick(left, right).terms), 'bool'),
    );
  const equal = () => equality(scope, left.terms, right.terms);
  // PostgreSQL needs an equality for a full join.
  const on = choices.pick(
    equal,
    () => `${equal()} and ${equal()}`,
    () => `${equal()} and ${condition()}`,
    type !== 'full' && condition,
  );
  return { sql: `(${left.sql} ${type} join ${right.sql} on ${on})`, terms };
}

function joinedUsing({ choices }) {
  const [left, right, alias] = [choices.name('r'), choices.name('r'), choices.name('r')];
  const type = choices.pick('inner', 'left', 'right', 'full');
  const sides = [
    `(select i, s, d from ${choices.pick(...TABLE_NAMES)}) ${left}`,
    `(select j as i, u as s, f from ${choices.pick(...TABLE_NAMES)}) ${right}`,
  ];
  const join = choices.pick(
    `${sides[0]} ${type} join ${sides[1]} using (s, i)`,
    `${sides[0]} natural ${type} join ${sides[1]}`,
  );
  const terms = Object.entries({ i: 'int', s: 'text', d: 'exact', f: 'double' }).map(([name, kind]) => ({
    sql: `${alias}.${name}`,
    kind,
  }));
  return { sql: `(${join}) ${alias}`, terms };
}

function fromClause(scope) {
  const one = () => relation(scope);
  const two = () => joined(scope, one(), one());
  const three = () =>
    scope.choices.pick(
      () => joined(scope, two(), one()),
      () => joined(scope, one(), two()),
    );
  const other = () => scope.choices.pick(two, () => joinedUsing(scope));
  return scope.choices.pick(one, one, one, two, other, scope.depth > 0 && three);
}

function whereClause(scope) {
  const { choices, terms, outer } = scope;
  const divisor = term(scope, 'int');
  const condition = () =>
    choices.pick(
      ...Array(4).fill(() => expression(scope, 'bool')),
      () => `(${divisor} <> 0 and 6 / ${divisor} > ${term(scope, 'int')})`,
      () => equality(scope, terms, terms),
      ...Array(2).fill(scope.subquery && (() => `(${subqueryTest(scope)})`)),
      ...Array(3).fill(outer.some(({ kind }) => kind === 'int') && (() => equality(scope, terms, outer))),
    );
  return choices.pick(
    '',
    () => ` where ${condition()}`,
    () => ` where ${choices.several(3, condition).join(' and ')}`,
  );
}

function groupKey(scope) {
  const column = scope.choices.pick(...scope.terms);
  const other = () => expression({ ...scope, subquery: undefined }, column.kind, 1);
  const computed = () => ({
    sql: `${scope.choices.pick('coalesce', 'least')}(${column.sql}, ${other()})`,
    kind: column.kind,
    computed: true,
  });
  return scope.choices.oneIn(4, computed, column);
}

/** The GROUP BY and HAVING clauses, and the scope of the select list. */
function grouping(rows, keys) {
  const { choices } = rows;
  const list = keys.map(({ sql }) => sql);
  const sets = () =>
    choices.pick(
      `rollup (${list})`,
      `cube (${list})`,
      `grouping sets ((${list}), (${list[0]}), ())`,
      `${list[0]}, rollup (${list})`,
    );
  const groupBy = keys.length > 0 ? ` group by ${choices.oneIn(3, sets, list.join())}` : '';
  const called = (kind) =>
    kind === 'int' && keys.length > 0
      ? choices.oneIn(6, `grouping(${list})`, () => aggregate(rows, kind))
      : aggregate(rows, kind);
  const scope = { ...over(rows, keys), calls: [called] };
  // HAVING also makes sure that the query is grouped.
  const having = choices.oneIn(
    3,
    () => ` having ${expression(scope, 'bool')}`,
    keys.length > 0 ? '' : ' having count(*) >= 0',
  );
  return { sql: groupBy + having, scope };
}

function fullOrder(scope, kinds, first = scope.choices.pick(...kinds.keys())) {
  const positions = [first, ...[...kinds.keys()].filter((index) => index !== first)];
  return ` order by ${positions.map((index) => `${index + 1}${direction(scope)}`)}`;
}

function limit(scope, most = 5) {
  const { choices } = scope;
  const computed = () => `least(abs(${expression(over(scope, []), 'int', 1)}), ${most})`;
  const count = choices.oneIn(4, computed, Math.min(most, choices.pick(2, 1, 5, 0)));
  return ` limit ${count}${choices.oneIn(3, () => ` offset ${choices.pick(1, 3)}`)}`;
}

function select(outside, kinds, { keyless = false, rough = false } = {}) {
  const { choices } = outside;
  const from = fromClause(outside);
  const rows = over(outside, from.terms);
  const where = whereClause(rows);
  const keyed = () =>
    grouping(
      rows,
      choices.several(3, () => groupKey(rows)),
    );
  const ungrouped = { sql: '', scope: rows };
  const groups = keyless
    ? grouping(rows, [])
    : choices.pick(ungrouped, ungrouped, ungrouped, keyed, keyed, () => grouping(rows, []));
  const windows = choices.oneIn(4, () => [windowWriter(groups.scope)], []);
  const scope = { ...groups.scope, calls: [...(groups.scope.calls ?? []), ...windows] };
  const items = kinds.map((kind, index) => `${expression(scope, kind)} as c${index}`);
  if (rough && scope.calls.length > 0) items.push(`${scope.calls.at(-1)('rough')} as rough`);
  const rest = `${items.join(', ')} from ${from.sql}${where}${groups.sql}`;
  if (rough) return `select ${rest}`;
  const distinctOn = () =>
    `select * from (select distinct on (1) ${rest}${fullOrder(scope, kinds, 0)}) ${choices.name('r')}`;
  const top = () => {
    const kind = anyKind(scope);
    const key = `coalesce(${expression(scope, kind)}, ${term(scope, kind)})${direction(scope)}`;
    const order = fullOrder(scope, kinds).replace('by ', () => `by ${key}, `);
    return `select * from (select ${rest}${order}${limit(outside)}) ${choices.name('r')}`;
  };
  return choices.oneIn(4, () => choices.pick(`select distinct ${rest}`, distinctOn, top), `select ${rest}`);
}

/** Its keys are named by position, which lets them hold subqueries. */
function groupedByPosition(outside, kinds) {
  const from = fromClause(outside);
  const rows = over(outside, from.terms);
  const keys = kinds.map((kind, index) => `${expression(rows, kind)} as c${index}`);
  const having = expression({ ...rows, terms: [], calls: [(kind) => aggregate(rows, kind)] }, 'bool', 1);
  const positions = kinds.map((_, index) => index + 1);
  return `select ${keys} from ${from.sql}${whereClause(rows)} group by ${positions} having ${having}`;
}

function setOperation(scope, kinds) {
  const side = () => `(${query(deeper(scope), kinds)})`;
  const operator = scope.choices.pick('union', 'intersect', 'except') + scope.choices.oneIn(2, ' all');
  return `${side()} ${operator} ${side()}`;
}

function recursion(scope, name, kinds) {
  const { choices } = scope;
  const types = {
    int: 'bigint',
    text: 'text',
    exact: 'decimal(30,2)',
    double: 'float8',
    date: 'date',
    bool: 'boolean',
  };
  const own = resultColumns(kinds).map(({ name: column, kind }) => ({ sql: `${name}.${column}`, kind }));
  const table = relation({ ...scope, depth: 0 });
  const values = (terms) =>
    kinds
      .slice(1)
      .map((kind) => `${expression({ ...scope, terms, subquery: undefined }, kind, 1)}::${types[kind]}`);
  const seed = `select 0::bigint, ${values(table.terms)} from ${table.sql}`;
  const on = equality(scope, own, table.terms);
  const step = `select ${name}.c0 + 1, ${values([...own, ...table.terms])} from ${name} ${choices.pick('inner', 'left')} join ${table.sql} on ${on} where ${name}.c0 < 2`;
  return `recursive ${name}(${kinds.map((_, index) => `c${index}`)}) as (${seed} union${choices.oneIn(2, ' all')} ${step})`;
}

function withCommonTable(scope, kinds) {
  const { choices } = scope;
  const [name, own] = [choices.name('w'), someKinds(scope)];
  const plain = () => `${name} as ${choices.oneIn(4, 'materialized ')}(${query(deeper(scope), own)})`;
  const definition = choices.oneIn(4, () => recursion(scope, name, own), plain);
  const tables = [...Array(4).fill({ sql: name, columns: resultColumns(own) }), ...scope.tables];
  return `with ${definition} ${select({ ...scope, tables }, kinds)}`;
}

function query(scope, kinds, { oneRow = false } = {}) {
  const { choices, depth } = scope;
  const plain = () =>
    choices.oneIn(
      10,
      () => groupedByPosition(scope, kinds),
      () => select(scope, kinds),
    );
  const body = () =>
    depth > 0
      ? choices.oneIn(
          3,
          () =>
            choices.pick(
              () => setOperation(scope, kinds),
              () => withCommonTable(scope, kinds),
            ),
          plain,
        )
      : plain();
  if (oneRow)
    return choices.pick(
      () => select(scope, kinds, { keyless: true }),
      () => body() + fullOrder(scope, kinds) + limit(scope, 1),
    );
  return body() + choices.oneIn(4, () => fullOrder(scope, kinds) + choices.oneIn(3, '', () => limit(scope)));
}

/** Queries over the tables of tables.ts, which hold these words. */
export function queries(words) {
  const tables = TABLE_NAMES.map((sql) => ({ sql, columns: COLUMNS }));
  return written((choices) => {
    const scope = { choices, words, tables, terms: [], outer: [], depth: choices.pick(0, 1, 1, 1, 2) };
    const kinds = choices.several(4, () => anyKind(scope));
    return choices.oneIn(
      5,
      () => select(scope, kinds, { rough: true }),
      () => query(scope, kinds),
    );
  });
}
