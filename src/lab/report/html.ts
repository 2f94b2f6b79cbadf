import { printable } from '../../base/printable.js';
import { readPlotLibrary } from '../../node/lab-host.js';
import { formatValue, type LabResults, type LabTable, type Measurement } from '../results.js';
import { type Chart, drawChart } from './draw-chart.js';
import { formatCell, summaryLines, verdictLines } from './wording.js';

/** The first seven are Okabe and Ito's, which colour-blind readers can tell apart. */
const COLOURS = [
  '#0072b2',
  '#56b4e9',
  '#d55e00',
  '#e69f00',
  '#009e73',
  '#777777',
  '#cc79a7',
  '#332288',
  '#882255',
  '#999933',
  '#000000',
  '#44aa99',
];

const STYLE = `
body { font: 15px/1.5 system-ui, sans-serif; color: #1f2328; background: #fff; max-width: 1280px; margin: 0 auto; padding: 24px; overflow-wrap: anywhere }
h1 { font-size: 26px; margin: 0 0 8px }
h2 { font-size: 17px; margin: 0 }
p { margin: 2px 0; color: #57606a }
.wrong { color: #b3261e; font-weight: 600 }
aside { background: #f1f7fb; border-left: 4px solid #0072b2; padding: 12px 18px; margin: 20px 0 }
ul { margin: 6px 0; padding-left: 20px }
main { display: grid; grid-template-columns: repeat(auto-fill, minmax(min(540px, 100%), 1fr)); gap: 20px }
section { border: 1px solid #d8dee4; border-radius: 8px; padding: 16px; overflow-x: auto; break-inside: avoid }
table { border-collapse: collapse; width: 100%; font-size: 13px; font-variant-numeric: tabular-nums; overflow-wrap: normal }
th, td { padding: 3px 5px; text-align: right; border-bottom: 1px solid #eaeef2 }
th:first-child { text-align: left }
tbody th { font-weight: 400 }
i { display: inline-block; width: 10px; height: 10px; margin-right: 6px; print-color-adjust: exact }`;

function escape(text: string): string {
  return printable(text).replace(/[&<>"']/g, (character) => `&#${character.charCodeAt(0)};`);
}

function cellHtml(cell: Measurement | null): string {
  const spread =
    cell && cell.min < cell.max ? ` title="${formatValue(cell.min)} to ${formatValue(cell.max)}"` : '';
  return `<td${spread}>${formatCell(cell)}</td>`;
}

function sectionHtml(
  { title, note, unit, axis, columns, rows }: LabTable,
  colourOf: (name: string) => string,
): string {
  const series = rows.map(({ name, cells }) => ({
    colour: colourOf(name),
    values: cells.map((cell) => cell?.median ?? null),
  }));
  const chart: Chart = { unit, axis, columns, series };
  const head = [unit, ...columns].map((heading) => `<th scope="col">${escape(heading)}</th>`);
  const body = rows.map(
    ({ name, cells }) =>
      `<tr><th scope="row"><i style="background:${colourOf(name)}"></i>${escape(name)}</th>` +
      `${cells.map(cellHtml).join('')}</tr>`,
  );
  return `<section>
<h2>${escape(title)}</h2>
<p>${escape(note)}</p>
<div role="img" aria-label="A chart of the table below" data-chart="${escape(JSON.stringify(chart))}"></div>
<table><thead><tr>${head.join('')}</tr></thead><tbody>${body.join('\n')}</tbody></table>
</section>`;
}

/**
 * One HTML page with the recommendation, and a chart and a table for each experiment. It holds its plotting
 * library, uPlot, and needs no network.
 *
 * @example
 * ```ts
 * await writeFile('report.html', await renderHtml(await runLab(strings)));
 * ```
 */
export async function renderHtml(results: LabResults): Promise<string> {
  const library = await readPlotLibrary();
  const names = [...new Set(results.tables.flatMap(({ rows }) => rows.map(({ name }) => name)))];
  const colourOf = (name: string): string => COLOURS[names.indexOf(name) % COLOURS.length];
  const title = escape(`Dictionary lab: ${results.workload.name}`);
  const verdictClass = results.wrong.length > 0 ? ' class="wrong"' : '';
  // No user's text enters a script: a chart's data is an attribute, escaped like all the rest.
  return `<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; script-src 'unsafe-inline'; style-src 'unsafe-inline'">
<title>${title}</title>
<style>${library.style}${STYLE}</style>
</head>
<body>
<h1>${title}</h1>
${summaryLines(results)
  .map((line) => `<p>${escape(line)}</p>`)
  .join('\n')}
${verdictLines(results)
  .map((line) => `<p${verdictClass}>${escape(line)}</p>`)
  .join('\n')}
<aside>
<h2>Recommendation</h2>
<ul>${results.recommendation.reasons.map((reason) => `<li>${escape(reason)}</li>`).join('\n')}</ul>
</aside>
<main>
${results.tables.map((table) => sectionHtml(table, colourOf)).join('\n')}
</main>
<p>Figure numbers are those of Binnig, Hildenbrand and Färber, “Dictionary-based Order-preserving String Compression
for Main Memory Column Stores”, SIGMOD 2009. Point at a time to see its fastest and slowest run.</p>
<script>/* uPlot: ${library.licence} */
${library.script}</script>
<script>
for (const element of document.querySelectorAll('[data-chart]')) {
  (${drawChart.toString()})(uPlot, element, JSON.parse(element.dataset.chart));
}
</script>
</body>
</html>
`;
}
