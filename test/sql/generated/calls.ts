// Writes aggregate and window calls. The kind `rough` is a number that is rounded on the way, so that it may be
// shown and nothing else.
import { anyKind, expression, term } from './expressions.js';

export function direction({ choices }) {
  return choices.oneIn(3, ' desc') + choices.oneIn(3, () => choices.pick(' nulls first', ' nulls last'));
}

/** An aggregate over outer columns alone would belong to the outer query, so one of its own stands beside them. */
function argument(scope, kind) {
  const own = { ...scope, outer: [] };
  const column = scope.terms.find((each) => each.kind === kind);
  const mixed = column && (() => `coalesce(${column.sql}, ${expression(scope, kind, 1)})`);
  return scope.choices.pick(
    () => term(own, kind),
    () => expression(own, kind, 1),
    mixed,
  );
}

function aggregateWithoutFilter(scope, kind, isWindow) {
  const { choices } = scope;
  const of = (argKind) => argument(scope, argKind);
  const distinct = () => (isWindow ? '' : choices.oneIn(4, 'distinct '));
  const plain = (names, argKind) => () => `${choices.pick(...names)}(${distinct()}${of(argKind)})`;
  const within = (names, argKind) =>
    !isWindow &&
    (() => `${choices.pick(...names)} within group (order by ${of(argKind)}${direction(scope)})`);
  const joined = () => {
    const value = argument({ ...scope, subquery: undefined }, 'text');
    return `string_agg(${distinct()}${value}, ',' order by ${value}${direction(scope)})`;
  };
  if (kind === 'rough') {
    return choices.pick(
      plain(['avg'], choices.pick('int', 'exact', 'double')),
      plain(['stddev', 'stddev_pop', 'variance', 'var_pop'], choices.pick('int', 'double')),
      () =>
        `${choices.pick('corr', 'covar_pop', 'covar_samp')}(${term({ ...scope, outer: [] }, 'int')}, ${of('double')})`,
      within(['percentile_cont(0.5)', 'percentile_cont(0.3)'], 'int'),
    );
  }
  return choices.pick(
    kind === 'int' && 'count(*)',
    kind === 'int' && plain(['count'], anyKind(scope)),
    plain(kind === 'bool' ? ['bool_and', 'bool_or'] : ['min', 'max'], kind),
    ['int', 'exact', 'double'].includes(kind) && plain(['sum'], kind),
    kind === 'text' && !isWindow && joined,
    within(['mode()', 'percentile_disc(0.5)', 'percentile_disc(0.25)'], kind),
  );
}

/** `scope` is that of the rows that are aggregated. `over` makes it a window call. */
export function aggregate(scope, kind, over = '') {
  const filter = scope.choices.oneIn(
    5,
    () => ` filter (where ${expression({ ...scope, outer: [], calls: [] }, 'bool', 1)})`,
  );
  const call = `${aggregateWithoutFilter(scope, kind, over !== '')}${filter}${over}`;
  // The sum of BIGINTs is a DECIMAL.
  return kind === 'int' && call.startsWith('sum') ? `(${call})::bigint` : call;
}

function frame({ choices }, unit, offsets) {
  const offset = (side) => offsets.length > 0 && `${choices.pick(...offsets)} ${side}`;
  const starts = ['unbounded preceding', offset('preceding'), 'current row', offset('following')];
  const start = choices.pick(...starts);
  const ends = [offset('preceding'), 'current row', offset('following'), 'unbounded following'];
  const end = choices.pick(...ends.slice(Math.max(0, starts.indexOf(start) - 1)));
  const exclusion = choices.oneIn(3, () => ` exclude ${choices.pick('current row', 'group', 'ties')}`);
  return ` ${unit} between ${start} and ${end}${exclusion}`;
}

const STEPS = ['1', '0', '2', '4'];
const RANGE_OFFSETS = {
  int: STEPS,
  exact: STEPS,
  double: ['0.75', '2'],
  date: ["interval '1 day'", "interval '1 month'"],
};

function partition(scope) {
  const { choices } = scope;
  return choices.oneIn(
    2,
    () => `partition by ${choices.several(2, () => expression(scope, anyKind(scope), 0))} `,
  );
}

/** A call whose value is the same in whatever order peers come. */
function overPeers(scope, kind) {
  const { choices } = scope;
  const keyKind = anyKind(scope);
  const order = () => `order by ${expression(scope, keyKind, 1)}${direction(scope)}`;
  const rest = choices.pick(
    '',
    order,
    () => order() + frame(scope, 'range', RANGE_OFFSETS[keyKind] ?? []),
    () => order() + frame(scope, 'groups', STEPS),
  );
  const over = ` over (${partition(scope)}${rest})`;
  return choices.pick(
    () => aggregate(scope, kind, over),
    kind === 'int' && (() => `${choices.pick('rank', 'dense_rank')}()${over}`),
    kind === 'rough' && (() => `${choices.pick('percent_rank', 'cume_dist')}()${over}`),
  );
}

/** A call that needs an order in which only equal rows tie. */
function overRows(scope, kind) {
  const { choices } = scope;
  const order = [term(scope, anyKind(scope)) + direction(scope), ...scope.terms.map(({ sql }) => sql)];
  const framed = choices.oneIn(4, '', () => frame(scope, 'rows', STEPS));
  const over = ` over (${partition(scope)}order by ${order}${framed})`;
  const value = () => expression(scope, kind, 1);
  const small = () => `${expression(scope, 'int', 0)}::integer`;
  if (kind === 'rough') return aggregate(scope, kind, over);
  return choices.pick(
    () => aggregate(scope, kind, over),
    () => `${choices.pick('first_value', 'last_value')}(${value()})${over}`,
    () => `nth_value(${value()}, ${choices.pick(2, 1, 3)})${over}`,
    () =>
      `${choices.pick('lag', 'lead')}(${value()}${choices.pick(
        '',
        () => `, ${small()}`,
        () => `, ${small()}, ${value()}`,
      )})${over}`,
    kind === 'int' && (() => `${choices.pick('row_number()', 'ntile(3)')}${over}`),
  );
}

/** For one SELECT. Two calls could tell equal rows apart in different ways, so only one may. */
export function windowWriter(scope) {
  let mayTellApart = true;
  return (kind) => {
    const byRows = () => {
      mayTellApart = false;
      return overRows(scope, kind);
    };
    return scope.choices.pick(() => overPeers(scope, kind), mayTellApart && byRows);
  };
}
