// The ratios to DuckDB as one SVG: the standard workload and its variants above, TPC-H below.
import * as Plot from '@observablehq/plot';
import { parseHTML } from 'linkedom';
import { figure, timesFaster } from './ratios.js';
import { sizeOf, VARIANTS } from './tables.js';

const WIDTH = 920;
const [FASTER, SLOWER, INK] = ['#2b6cb0', '#dd6b20', '#1a202c'];
const TITLE_HEIGHT = 34;
const STYLE = { fontSize: '12px', color: INK };

const colour = ({ faster }) => (faster < 1 ? SLOWER : FASTER);
const brief = ({ faster }) => (faster < 10 ? figure(faster) : faster.toFixed(0));

/** Bars start at 1. */
function scaleOf(points) {
  const values = [1, ...points.map(({ faster }) => faster)];
  return { type: 'log', domain: [Math.min(...values), Math.max(...values)], axis: null };
}

function workloadPlot(results, document) {
  const titles = { standard: 'Standard', ...VARIANTS };
  const points = Object.entries(titles).flatMap(([part, title]) =>
    results[part].works.map((work) => ({ title, label: work.label, faster: timesFaster(work) })),
  );
  const text = { fx: 'title', y: 'label', x: ({ faster }) => Math.max(faster, 1), text: brief };
  return Plot.plot({
    document,
    width: WIDTH,
    height: 370,
    marginLeft: 205,
    marginTop: 30,
    marginBottom: 10,
    style: STYLE,
    x: scaleOf(points),
    y: { domain: results.standard.works.map(({ label }) => label), label: null, tickSize: 0 },
    fx: { domain: Object.values(titles), label: null, axis: 'top', paddingInner: 0.22 },
    marginRight: 45,
    marks: [
      Plot.barX(points, {
        fx: 'title',
        y: 'label',
        x1: 1,
        x2: 'faster',
        fill: colour,
        insetTop: 2,
        insetBottom: 2,
      }),
      Plot.text(points, { ...text, textAnchor: 'start', dx: 4 }),
      Plot.ruleX([1]),
    ],
  });
}

function tpchPlot({ queries }, document) {
  const points = queries.map((query) => ({ label: query.label, faster: timesFaster(query) }));
  return Plot.plot({
    document,
    width: WIDTH,
    height: 210,
    marginLeft: 20,
    marginTop: 24,
    style: STYLE,
    x: { domain: points.map(({ label }) => label), label: null, tickSize: 0 },
    y: scaleOf(points),
    marks: [
      Plot.barY(points, { x: 'label', y1: 1, y2: 'faster', fill: colour, insetLeft: 3, insetRight: 3 }),
      Plot.text(points, { x: 'label', y: ({ faster }) => Math.max(faster, 1), text: brief, dy: -9 }),
      Plot.ruleY([1]),
    ],
  });
}

export function chartOf(results) {
  const { document } = parseHTML('<html></html>');
  const panels = {
    [`Times faster than DuckDB, on a log scale (${sizeOf(results.standard)}; the variants are smaller)`]:
      workloadPlot(results, document),
    'The same for TPC-H. Under 1, in orange, Lexicol is slower': tpchPlot(results.tpch, document),
  };
  let height = 0;
  const groups = Object.entries(panels).map(([title, plot]) => {
    const group = `<g transform="translate(0 ${height})"><text x="20" y="24" font-size="14" font-weight="600">${title}</text><g transform="translate(0 ${TITLE_HEIGHT})">${plot.outerHTML}</g></g>`;
    height += TITLE_HEIGHT + Number(plot.getAttribute('height'));
    return group;
  });
  return `<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 ${WIDTH} ${height}" width="${WIDTH}" font-family="system-ui, sans-serif" fill="${INK}"><rect width="100%" height="100%" fill="white"/>${groups.join('')}</svg>\n`;
}
