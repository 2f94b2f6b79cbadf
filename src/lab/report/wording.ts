// What the text and the page both say. Users' names come out printable.
import { formatCount, printable } from '../../base/printable.js';
import { formatValue, type LabResults, type Measurement } from '../results.js';

/** With fewer distinct strings than this, a call is over too soon to time well. */
const STEADY_DISTINCT = 10_000;

export function summaryLines({ workload, machine, repeats, seed, contenders }: LabResults): string[] {
  const { count, distinct, distinctBytes } = workload;
  const unordered = contenders.filter(({ ordered }) => !ordered).map(({ name }) => name);
  return [
    `${formatCount(count)} strings, ${formatCount(distinct)} distinct, ` +
      `of ${formatValue(distinctBytes / distinct)} bytes on average. Seed ${seed}.`,
    `${machine.processor}, ${machine.cores} ${machine.cores === 1 ? 'core' : 'cores'}, ${machine.runtime}.`,
    `Times are ${repeats === 1 ? 'single runs' : `medians of ${repeats} runs`}, and lower is better. ` +
      `Codes keep no order in: ${unordered.join(', ')}.`,
    ...(distinct < STEADY_DISTINCT
      ? ['With so few strings, times are mostly noise and the fixed cost of a call.']
      : []),
  ].map(printable);
}

export function verdictLines({ wrong }: LabResults): string[] {
  if (wrong.length === 0) return ['Every answer of every contender matched the reference.'];
  return wrong.map(({ name, reason }) => printable(`WRONG: ${name} ${reason}. Its figures are left out.`));
}

export function formatCell(cell: Measurement | null): string {
  return cell ? formatValue(cell.median) : '-';
}
