// Runs a function once for each distinct value of its arguments instead of once for each row.
import type { Scalar } from '../../base/scalar.js';
import { newValues } from '../../column/vector.js';
import type { Call } from '../../sql/expression.js';
import { isStrict } from '../../sql/expression-facts.js';
import { KeyTable } from '../keys/key-table.js';
import { type PooledVector, poolOf } from '../vectors/batch.js';
import { withRoom } from '../vectors/growth.js';
import { fromScalars, toScalars } from '../vectors/scalars.js';
import { take } from '../vectors/take.js';
import { TextPool } from '../vectors/text-pool.js';
import type { Evaluator, Implementation } from './evaluator.js';

/**
 * Computes `count` results from the distinct values of the arguments that are not constants, which are the only
 * ones in `varying`. Strings that it makes go into `pool`.
 */
export type Compute = (varying: readonly PooledVector[], count: number, pool: TextPool) => PooledVector;

/** The results so far for the strings of one pool. Entry 0 is for NULL, and entry `id + 1` for a string. */
class ResultsByString {
  readonly #pool = new TextPool();
  #known = new Uint8Array(0);
  #results: PooledVector;

  constructor(
    readonly source: TextPool,
    readonly call: Call,
    readonly compute: Compute,
  ) {
    const pool = call.type.kind === 'text' ? this.#pool : undefined;
    this.#results = { values: newValues(call.type, 0), nulls: null, tail: null, pool };
  }

  resultsFor({ values, nulls }: PooledVector): PooledVector {
    const known = (this.#known = withRoom(this.#known, this.source.size + 1));
    const entries = new Int32Array(values.length);
    for (let row = 0; row < entries.length; row++) entries[row] = values[row] + 1;
    if (nulls) for (let row = 0; row < entries.length; row++) entries[row] -= nulls[row];
    const missing: number[] = [];
    for (let row = 0; row < entries.length; row++) {
      if (known[entries[row]]) continue;
      known[entries[row]] = 1;
      missing.push(entries[row]);
    }
    if (missing.length > 0) this.#learn(Int32Array.from(missing).sort());
    return take(this.#results, entries);
  }

  #learn(entries: Int32Array): void {
    const nulls = entries[0] === 0 ? new Uint8Array(entries.length).fill(1, 0, 1) : null;
    const strings = {
      values: entries.map((entry) => Math.max(entry - 1, 0)),
      nulls,
      tail: null,
      pool: this.source,
    };
    try {
      this.#store(entries, this.compute([strings], entries.length, this.#pool));
    } catch (error) {
      // A tolerant caller goes on after an error.
      for (const entry of entries) this.#known[entry] = 0;
      throw error;
    }
  }

  #store(entries: Int32Array, fresh: PooledVector): void {
    const { length } = this.#known;
    const old = this.#results;
    const values = withRoom(old.values, length);
    const nulls = (old.nulls ?? fresh.nulls) && withRoom(old.nulls ?? new Uint8Array(0), length);
    const terms = (index: number): Float64Array => withRoom(old.tail?.[index] ?? new Float64Array(0), length);
    const tail = (old.tail ?? fresh.tail) && ([terms(0), terms(1)] as const);
    entries.forEach((entry, index) => {
      values[entry] = fresh.values[index];
      if (nulls && fresh.nulls) nulls[entry] = fresh.nulls[index];
      fresh.tail?.forEach((term, at) => tail && (tail[at][entry] = term[index]));
    });
    this.#results = { values, nulls, tail, pool: old.pool };
  }
}

/**
 * With one varying argument that is text, results are kept from batch to batch, so each string that the rows use
 * is seen once. Otherwise distinct values are found within each batch, which keeps memory bounded.
 */
export function perDistinct(call: Call, args: readonly Evaluator[], compute: Compute): Evaluator {
  const indexes = call.args.flatMap((arg, index) => (arg.kind === 'constant' ? [] : [index]));
  const types = indexes.map((index) => call.args[index].type);
  if (types.length === 1 && types[0].kind === 'text') {
    let results: ResultsByString | undefined;
    return (batch) => {
      const strings = args[indexes[0]](batch);
      if (results?.source !== poolOf(strings)) results = new ResultsByString(poolOf(strings), call, compute);
      return results.resultsFor(strings);
    };
  }
  return (batch) => {
    const table = new KeyTable(types);
    const groups = table.assign(
      indexes.map((index) => args[index](batch)),
      batch.length,
    );
    const keys = table.keys();
    table.release();
    return take(compute(keys, table.count, new TextPool()), groups);
  };
}

/** A call's arguments as plain values, in the form that `Scalar` describes. */
export type ScalarFunction = (...args: never[]) => Scalar;

/**
 * Implements a call as a plain function of values, which `make` builds once for the call. Unless the call is one
 * of those that tolerate NULL, the function never sees one.
 */
export function scalarFunctionFor(make: (call: Call) => ScalarFunction): Implementation {
  return (call, args) => {
    const apply = make(call) as (...args: Scalar[]) => Scalar;
    const strict = isStrict(call);
    return perDistinct(call, args, (varying, count, pool) => {
      let next = 0;
      const columns = call.args.map((arg) =>
        arg.kind === 'constant' ? null : toScalars(varying[next++], arg.type),
      );
      const values = call.args.map((arg) => (arg.kind === 'constant' ? arg.value : null));
      const results = new Array<Scalar>(count);
      for (let row = 0; row < count; row++) {
        for (let index = 0; index < columns.length; index++) {
          const column = columns[index];
          if (column) values[index] = column[row];
        }
        results[row] = strict && values.includes(null) ? null : apply(...values);
      }
      return fromScalars(results, call.type, pool);
    });
  };
}

export function scalarFunction(apply: ScalarFunction): Implementation {
  return scalarFunctionFor(() => apply);
}
