import { printable } from '../../base/printable.js';
import type { LabResults, LabTable } from '../results.js';
import { formatCell, summaryLines, verdictLines } from './wording.js';

const LINE_WIDTH = 100;

function wrap(text: string, indent = ''): string {
  const lines = text.match(new RegExp(`\\S.{0,${LINE_WIDTH - indent.length - 1}}(?= |$)|\\S+`, 'gu')) ?? [];
  return lines.join(`\n${indent}`);
}

function tableText({ title, unit, note, axis = '', columns, rows }: LabTable): string {
  const grid = [
    [axis, ...columns],
    ...rows.map(({ name, cells }) => [printable(name), ...cells.map(formatCell)]),
  ];
  const widths = grid[0].map((_, column) => Math.max(...grid.map((cells) => cells[column].length)));
  const lines = grid.map((cells) =>
    cells.map((cell, column) => (column === 0 ? cell.padEnd(widths[0]) : cell.padStart(widths[column]))),
  );
  return [`${title}, in ${unit}`, wrap(note), ...lines.map((cells) => `  ${cells.join('   ')}`)].join('\n');
}

/**
 * The tables and the recommendation, for a terminal. Control characters in names are spelled out.
 *
 * @example
 * ```ts
 * console.log(renderText(await runLab(strings)));
 * ```
 */
export function renderText(results: LabResults): string {
  const reasons = results.recommendation.reasons.map((reason) => `- ${wrap(printable(reason), '  ')}`);
  return [
    [`Dictionary lab: ${printable(results.workload.name)}`, ...summaryLines(results)].join('\n'),
    ...results.tables.map(tableText),
    verdictLines(results).join('\n'),
    ['Recommendation', ...reasons].join('\n'),
  ].join('\n\n');
}
