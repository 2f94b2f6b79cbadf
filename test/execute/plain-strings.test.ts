// Any sequence of bulks, and any predicate, sort, grouping or join, gives the answer that plain strings give.
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { CALLING_THREAD } from '../../src/base/threads.js';
import { MemoryBudget } from '../../src/execute/memory.js';
import { StoreAccess } from '../../src/api/access.js';
import { parseOne, Session } from '../../src/api/session.js';
import { loadBulk } from '../../src/load/load-bulk.js';
import { nodeInputHost } from '../../src/node/input-host.js';
import { Store } from '../../src/storage/store.js';
import { compareUtf8, HARD_CHARACTERS, hardString } from '../support/strings.js';

/** Tiny leaves force splits, and the code space is so tight that gaps keep running out. */
const dictionaryOptions = fc.record({
  index: fc.constantFrom('array-trie', 'prefix-tree'),
  leafBytes: fc.constantFrom(32, 4096),
  allocation: fc.constantFrom('adaptive', 'equidistant'),
  codeSpace: fc.constantFrom(200, 200, 2 ** 32),
});
const value = fc.option(hardString, { freq: 8 });
const bulk = fc.record({
  table: fc.constantFrom('a', 'a', 'b', 'own'),
  values: fc.array(value, { minLength: 1, maxLength: 25 }),
});
const pattern = fc.string({ unit: fc.constantFrom(...HARD_CHARACTERS, '%', '%', '_', 'a'), maxLength: 5 });

const { predicate } = fc.letrec((tie) => ({
  predicate: fc.oneof(
    { maxDepth: 3 },
    fc.record({
      kind: fc.constant('compare'),
      operator: fc.constantFrom('=', '<>', '<', '<=', '>', '>='),
      text: value,
    }),
    fc.record({ kind: fc.constant('between'), low: hardString, high: hardString }),
    fc.record({ kind: fc.constant('in'), texts: fc.array(value, { minLength: 1, maxLength: 30 }) }),
    fc.record({ kind: fc.constant('like'), pattern, escape: fc.constantFrom(undefined, '', 'z', '%', '😀') }),
    fc.record({
      kind: fc.constant('like'),
      pattern: hardString.map((text) => `${text.slice(0, 300).replace(/[%_\\]/g, '\\$&')}%`),
    }),
    fc.record({ kind: fc.constant('is null') }),
    fc.record({ kind: fc.constant('not'), part: tie('predicate') }),
    fc.record({ kind: fc.constantFrom('and', 'or'), left: tie('predicate'), right: tie('predicate') }),
  ),
}));

/** A pattern's pieces: `{ literal }`, '%' or '_'. A dangling escape character is dropped from the pattern. */
function likePieces({ pattern: text, escape = '\\' }) {
  const characters = [...text];
  const pieces = [];
  for (let at = 0; at < characters.length; at++) {
    if (characters[at] !== escape)
      pieces.push('%_'.includes(characters[at]) ? characters[at] : { literal: characters[at] });
    else if (at + 1 < characters.length) pieces.push({ literal: characters[++at] });
    else return { pieces, text: characters.slice(0, at).join('') };
  }
  return { pieces, text };
}

/** Tracks the set of pattern positions that the text so far can reach. */
function like(text, pieces) {
  const skipRuns = (positions) => {
    for (const at of positions) if (pieces[at] === '%') positions.add(at + 1);
    return positions;
  };
  let reached = skipRuns(new Set([0]));
  for (const character of text) {
    const next = [...reached].flatMap((at) =>
      pieces[at] === '%' ? [at] : pieces[at] === '_' || pieces[at]?.literal === character ? [at + 1] : [],
    );
    reached = skipRuns(new Set(next));
    if (reached.size === 0) return false;
  }
  return reached.has(pieces.length);
}

function toSql(node, parameters) {
  const bind = (text) => `$${parameters.push(text)}`;
  if (node.kind === 'compare') return `s ${node.operator} ${bind(node.text)}`;
  if (node.kind === 'between') return `s between ${bind(node.low)} and ${bind(node.high)}`;
  if (node.kind === 'in') return `s in (${node.texts.map(bind)})`;
  if (node.kind === 'like')
    return `s like ${bind(likePieces(node).text)}${node.escape === undefined ? '' : ` escape ${bind(node.escape)}`}`;
  if (node.kind === 'is null') return 's is null';
  if (node.kind === 'not') return `not (${toSql(node.part, parameters)})`;
  return `(${toSql(node.left, parameters)}) ${node.kind} (${toSql(node.right, parameters)})`;
}

/** True, false or null. */
function holds(node, s) {
  const any = (results) => results.includes(true) || (results.includes(null) ? null : false);
  const not = (result) => (result === null ? null : !result);
  if (node.kind === 'is null') return s === null;
  if (node.kind === 'not') return not(holds(node.part, s));
  if (node.kind === 'or') return any([holds(node.left, s), holds(node.right, s)]);
  if (node.kind === 'and') return not(any([not(holds(node.left, s)), not(holds(node.right, s))]));
  if (s === null || node.text === null) return null;
  if (node.kind === 'between') return compareUtf8(s, node.low) >= 0 && compareUtf8(s, node.high) <= 0;
  if (node.kind === 'in') return any(node.texts.map((text) => (text === null ? null : text === s)));
  if (node.kind === 'like') return like(s, likePieces(node).pieces);
  return node.operator === '<>'
    ? s !== node.text
    : node.operator.includes('<=>'[compareUtf8(s, node.text) + 1]);
}

function byString(left, right) {
  return left === null || right === null ? (left === null) - (right === null) : compareUtf8(left, right);
}

/** Tables `a` and `b` share a dictionary, `own` has one to itself, and `plain` holds their rows as strings. */
async function openWorld(options) {
  const store = await Store.open(undefined);
  await store.write(async (draft) => draft.createDictionary('shared', options));
  const session = new Session(new StoreAccess(store), {
    budget: new MemoryBudget(Infinity),
    threads: CALLING_THREAD,
    valueOptions: {},
  });
  const world = {
    plain: { a: [], b: [], own: [] },
    relabelled: 0,
    async load({ table, values }) {
      const rows = values.map((s, index) => ({ id: world.plain[table].length + index, s }));
      const loadOptions = table === 'own' ? { types: { s: 'text' } } : { dictionaries: { shared: ['s'] } };
      world.relabelled += (
        await store.write((draft) => loadBulk(draft, table, rows, loadOptions, nodeInputHost))
      ).relabelled;
      world.plain[table].push(...rows);
    },
    query: async (sql, parameters = []) =>
      (await session.run(() => parseOne(sql), parameters, {})).toArrays(),
  };
  for (const table of ['a', 'b', 'own']) await world.load({ table, values: [null] });
  return world;
}

test('a predicate keeps the rows that plain strings keep, after every bulk', async () => {
  let relabelled = 0;
  const property = fc.asyncProperty(
    dictionaryOptions,
    fc.array(bulk, { minLength: 1, maxLength: 5 }),
    fc.array(predicate, { minLength: 1, maxLength: 4 }),
    async (options, bulks, predicates) => {
      const world = await openWorld(options);
      for (const each of bulks) {
        await world.load(each);
        for (const node of predicates) {
          const parameters = [];
          const sql = toSql(node, parameters);
          const rows = world.plain.a.map(({ id, s }) => [id, holds(node, s)]);
          expect(await world.query(`select id from a where ${sql} order by id`, parameters)).toEqual(
            rows.filter(([, kept]) => kept).map(([id]) => [id]),
          );
          expect(await world.query(`select id, ${sql} from a order by id`, parameters)).toEqual(rows);
        }
      }
      relabelled += world.relabelled;
    },
  );
  await fc.assert(property, { numRuns: 100 });
  expect(relabelled).toBeGreaterThan(0);
});

test('sorts, groups and joins give what plain strings give', async () => {
  let relabelled = 0;
  const property = fc.asyncProperty(
    dictionaryOptions,
    fc.array(bulk, { minLength: 2, maxLength: 6 }),
    async (options, bulks) => {
      const world = await openWorld(options);
      for (const each of bulks) await world.load(each);
      const { a } = world.plain;
      const sorted = a.toSorted((left, right) => byString(left.s, right.s)).map(({ id, s }) => [s, id]);
      expect(await world.query('select s, id from a order by s, id')).toEqual(sorted);
      expect(await world.query('select s, id from a order by s desc, id desc limit 7')).toEqual(
        sorted.toReversed().slice(0, 7),
      );

      const distinct = [...new Set(sorted.map(([s]) => s))];
      const counts = distinct.map((s) => [s, a.filter((row) => row.s === s).length]);
      expect(await world.query('select s, count(*) from a group by s order by s')).toEqual(counts);
      const present = distinct.slice(0, -1);
      expect(await world.query('select min(s), max(s), count(distinct s) from a')).toEqual([
        [present[0] ?? null, present.at(-1) ?? null, present.length],
      ]);

      for (const other of ['b', 'own']) {
        const pairs = (matches) =>
          a.flatMap((left) =>
            world.plain[other]
              .filter((right) => left.s !== null && right.s !== null && matches(left.s, right.s))
              .map((right) => [left.id, right.id]),
          );
        const equal = pairs((left, right) => left === right);
        const alone = a
          .filter(({ id }) => !equal.some(([matched]) => matched === id))
          .map(({ id }) => [id, null]);
        const join = (kind, operator) =>
          world.query(
            `select a.id, o.id from a ${kind} join ${other} o on a.s ${operator} o.s order by 1, 2`,
          );
        expect(await join('inner', '=')).toEqual(equal);
        expect(await join('left', '=')).toEqual(
          [...equal, ...alone].sort((left, right) => left[0] - right[0]),
        );
        expect(await join('inner', '<')).toEqual(pairs((left, right) => compareUtf8(left, right) < 0));
        const both = [...new Set([...a, ...world.plain[other]].map(({ s }) => s))].sort(byString);
        expect((await world.query(`select s from a union select s from ${other} order by s`)).flat()).toEqual(
          both,
        );
      }
      relabelled += world.relabelled;
    },
  );
  await fc.assert(property, { numRuns: 80 });
  expect(relabelled).toBeGreaterThan(0);
});

test("a repeated query sees a string that a later bulk adds at its range's edge", async () => {
  const world = await openWorld({});
  await world.load({ table: 'a', values: ['aa', 'abm', 'ac'] });
  const matches = async () => (await world.query("select s from a where s like 'ab%' order by s")).flat();
  expect(await matches()).toEqual(['abm']);
  await world.load({ table: 'a', values: ['ab', 'ab\u{10FFFF}\u{10FFFF}', 'aa\u{10FFFF}', 'ac\0'] });
  expect(await matches()).toEqual(['ab', 'abm', 'ab\u{10FFFF}\u{10FFFF}']);
});
