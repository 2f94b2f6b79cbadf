import { beforeAll, describe, expect, it } from 'vitest';
import { generateStrings, renderHtml, renderText, runLab } from '../../src/lab.js';
import { MapSort } from '../../src/lab/contenders/map-sort.js';
import { recommend } from '../../src/lab/recommend.js';
import { summarise } from '../../src/lab/results.js';
import { startPooledEncoder } from '../../src/lab/experiments/threads.js';
import { runExperiments } from '../../src/lab/run-lab.js';

const strings = generateStrings({ count: 500, length: [0, 9], alphabet: 'ab\0é\uFFFF😀', duplicates: 0.2 });
const MARKUP = '</script><img src=x onerror="alert(1)">\u001b[2J';

/** A right structure with some members replaced. */
function altered(name, replace, ordered = true) {
  const create = () => {
    const inner = new MapSort();
    return {
      encode: (bulk) => inner.encode(bulk),
      decode: (codes) => inner.decode(codes),
      prefixRange: (prefix) => inner.prefixRange(prefix),
      ...replace(inner),
    };
  };
  return { name, ordered, create };
}

function inUtf16Order() {
  let sorted = [];
  return {
    encode(bulk) {
      sorted = [...new Set(bulk)].sort();
      return { codes: Uint32Array.from(bulk, (text) => sorted.indexOf(text)) };
    },
  };
}

const FAULTS = [
  [altered('UTF-16 order', inUtf16Order), /did not give ".*" a lower code than/],
  [
    altered('silent relabel', (inner) => ({ encode: (bulk) => ({ codes: inner.encode(bulk).codes }) })),
    /two codes/,
  ],
  [
    altered('plain array', (inner) => ({ encode: (bulk) => ({ codes: [...inner.encode(bulk).codes] }) })),
    /Uint32Array/,
  ],
  [altered('short', (inner) => ({ decode: (codes) => inner.decode(codes.subarray(1)) })), /did not decode/],
  [
    altered('lossy', (inner) => ({
      decode: (codes) => inner.decode(codes).map((text) => text.split('\0')[0]),
    })),
    /decoded the code of/,
  ],
  [
    altered(
      'one code',
      () => ({
        encode: (bulk) => ({ codes: new Uint32Array(bulk.length) }),
        decode: (codes) => Array.from(codes, () => ''),
      }),
      false,
    ),
    /decoded the code of/,
  ],
  [
    altered('no miss', (inner) => ({ prefixRange: (prefix) => inner.prefixRange(prefix) ?? [0, 0] })),
    /not undefined/,
  ],
  [altered('thrower', () => ({ decode: () => Promise.reject(new Error(MARKUP)) })), /threw in decode/],
  [
    altered('late', (inner) => ({ prefixRange: (prefix) => inner.prefixRange(prefix.replace(/^\d/, '0')) })),
    /for the prefix .*\(prefix lookups\)/,
  ],
];

describe('a run', () => {
  const own = altered(MARKUP, (inner) => ({ encode: async (bulk) => inner.encode(bulk), byteLength: 4e6 }));
  const encoders = [];
  const steps = [];
  let results;
  const table = (id) => results.tables.find((table) => table.id === id);
  const medians = (id, name) =>
    table(id)
      .rows.find((row) => row.name === name)
      .cells.map(({ median }) => median);

  async function startEncoder(threads) {
    const encoder = await startPooledEncoder(threads);
    const state = { threads, bulks: 0, isClosed: false };
    encoders.push(state);
    return {
      insert(dictionary, bulk) {
        state.bulks++;
        return encoder.insert(dictionary, bulk);
      },
      close: () => encoder.close().then(() => (state.isClosed = true)),
    };
  }

  beforeAll(async () => {
    const contenders = [own, ...FAULTS.map(([contender]) => contender)];
    const onProgress = (progress) => steps.push(progress);
    results = await runExperiments(
      strings,
      { name: MARKUP, contenders, repeats: 1, onProgress },
      startEncoder,
    );
  });

  it('fills every table, as plain data', () => {
    expect(results.workload).toMatchObject({ count: 500, distinct: 400 });
    expect(results.tables.map(({ id }) => id).join(' ')).toBe(
      'overview memory leaves-load leaves-lookup leaves-decode leaves-memory leaves-insert updates ' +
        'scale-encode scale-decode threads relabels prefixes-range prefixes-fetch',
    );
    for (const { columns, rows } of results.tables) {
      expect(rows.length).toBeGreaterThan(1);
      for (const { cells } of rows)
        expect(cells.map(({ median }) => median >= 0)).toEqual(columns.map(() => true));
    }
    expect(JSON.parse(JSON.stringify(results))).toEqual(results);
    expect(steps.at(-1)).toEqual({ step: 'prefix lookups', part: 6, parts: 6 });
  });

  it.each(FAULTS)('reports a wrong contender, and shows none of its figures: %#', ({ name }, reason) => {
    expect(results.wrong.find((wrong) => wrong.name === name).reason).toMatch(reason);
    expect(results.tables.flatMap(({ rows }) => rows.map((row) => row.name))).not.toContain(name);
    expect(renderText(results)).toContain(`WRONG: ${name}`);
  });

  it('finds the others right', () => {
    expect(results.wrong).toHaveLength(FAULTS.length);
    expect(table('overview').rows.map(({ name }) => name)).toContain(results.recommendation.contender);
    expect(table('prefixes-range').rows.map(({ name }) => name)).not.toContain('hash table');
  });

  it('counts the codes that move', () => {
    // Each of 100 prepended bulks moves all earlier ranks: 0 + 1 + … + 99 bulks, for 100 inserted.
    expect(medians('relabels', 'sorted array').slice(0, 2)).toEqual([0, 49.5]);
    expect(medians('relabels', MARKUP)).toEqual(medians('relabels', 'sorted array'));
  });

  it('charges a structure for the memory that it declares', () => {
    expect(medians('memory', MARKUP)).toEqual([4e6 / 400]);
  });

  it('takes each thread figure from an encoder of that many threads', () => {
    const counts = table('threads').columns.map(Number);
    expect(encoders).toEqual(counts.map((threads) => ({ threads, bulks: 4, isClosed: true })));
  });

  it("keeps users' text as text", async () => {
    expect(renderText(results)).not.toContain('\u001b');
    const html = await renderHtml(results);
    expect(html).toContain('&#60;/script&#62;&#60;img src=x onerror=&#34;alert(1)&#34;&#62;\\u001b[2J');
    expect(html).not.toContain('<img');
    expect(html.match(/<\/script/g)).toHaveLength(2);
  });

  it('makes a page that holds its library and all its charts', async () => {
    const html = await renderHtml(results);
    const [library, drawing] = [...html.matchAll(/<script>(.*?)<\/script>/gs)].map(([, source]) => source);
    expect(library).toContain('var uPlot=');
    expect(html).not.toMatch(/<link|<script src|@import|url\(/);
    const elements = [...html.matchAll(/data-chart="(.*?)"/g)].map(([, escaped]) => ({
      dataset: { chart: escaped.replace(/&#(\d+);/g, (_, code) => String.fromCharCode(code)) },
    }));
    const drawn = [];
    function Plot(options, data) {
      drawn.push(data.slice(1));
    }
    Plot.paths = {};
    const Observer = function () {
      this.observe = () => {};
    };
    new Function('uPlot', 'document', 'ResizeObserver', drawing)(
      Plot,
      { querySelectorAll: () => elements },
      Observer,
    );
    expect(drawn).toEqual(results.tables.map(({ id, rows }) => rows.map(({ name }) => medians(id, name))));
  });
});

describe('runLab', () => {
  it.each([
    [strings.slice(0, 50), {}, 'at least 100 distinct strings'],
    [[...strings, 5], {}, 'position 500 must be a string'],
    [[...strings, '\uD800'], {}, 'lone surrogate'],
    [strings, { repeats: 0 }, 'repeats must be a whole number'],
    [strings, { experiments: ['speed'] }, '"speed" is no experiment'],
    [strings, { contenders: [{ name: 'mine', create() {} }] }, 'does not set ordered'],
    [strings, { contenders: [altered('list trie', () => ({}))] }, 'is taken'],
  ])('refuses bad input: %#', async (input, options, message) => {
    await expect(runLab(input, options)).rejects.toThrow(message);
  });

  it('stops when its signal aborts', async () => {
    const controller = new AbortController();
    const run = runLab(strings, { signal: controller.signal, onProgress: () => controller.abort() });
    await expect(run).rejects.toMatchObject({ code: 'CANCELLED' });
  });
});

describe('the recommendation', () => {
  /** Each entry is a name, whether it is ordered, its times and its bytes. */
  function advise(...entries) {
    const table = (id, values) => ({
      id,
      rows: entries.map((entry) => ({ name: entry[0], cells: [summarise(values(entry))] })),
    });
    const contenders = [
      ...entries.map(([name, ordered]) => ({ name, ordered })),
      { name: 'wrong', ordered: true },
    ];
    return recommend(contenders, [
      table('overview', (entry) => entry[2]),
      table('memory', (entry) => [entry[3]]),
    ]);
  }

  it('follows the measurements', () => {
    const { contender, reasons } = advise(
      ['quick', true, [5], 90],
      ['even', true, [9, 30, 10], 20],
      ['small', true, [100], 10],
      ['close', true, [11], 20],
      ['hash', false, [1], 1],
    );
    expect(contender).toBe('even');
    expect(reasons.join('\n')).toMatch(
      /close .* is as good.*only time counts, use quick.*only memory counts, use small.*no order, hash is/s,
    );
    expect(advise(['quick', true, [1], 90], ['even', true, [10], 20]).contender).toBe('quick');
  });

  it('names nobody when no ordered contender was right', () => {
    expect(advise(['hash', false, [1], 1]).contender).toBeNull();
  });
});
