// Finds the delimiter under which the top of a file is most like a table.
import type { ReadContext } from '../format.js';
import { type Dialect, type SampleRecord, sampleRecords } from './parse-chunk.js';
import { countTitles, judgeFirstRecord } from './top-rows.js';

/** On equal evidence the first wins: text is likelier to hold commas than tabs. */
const DELIMITERS = ['\t', ';', '|', ','];
/** A delimiter that does not occur this early is not tried. */
const SEARCHED_BYTES = 65_536;
const SAMPLE = { maxRecords: 100, maxFields: 50_000 };

/** The top of a file as one dialect splits it. */
export interface Sample extends Dialect {
  readonly titles: readonly SampleRecord[];
  readonly records: readonly SampleRecord[];
  /** The share of records that are as wide as the first below the titles; 0 for one column. */
  readonly agreement: number;
}

/** Whether the file puts spaces around its delimiters, as in `a, b` or a table lined up for the eye. */
function isPadded(records: readonly SampleRecord[], delimiter: string): boolean {
  const isSpaced = ({ fields }: SampleRecord): boolean => {
    const rest = fields.slice(1);
    const hasSpace = (field: string, at: number): boolean =>
      field.startsWith(' ') || fields[at].endsWith(' ');
    // A field in quotes often stands close to its delimiter.
    const isExempt = (field: string): boolean =>
      field === '' || field.includes(delimiter) || field.includes('"');
    return rest.some(hasSpace) && rest.every((field, at) => hasSpace(field, at) || isExempt(field));
  };
  const wide = records.filter(({ fields }) => fields.slice(1).some((field) => field !== ''));
  return wide.length > 1 && isSpaced(wide[0]) && wide.filter(isSpaced).length > 0.6 * wide.length;
}

export function takeSample(
  bytes: Uint8Array,
  isWhole: boolean,
  delimiter: string,
  context: ReadContext,
): Sample {
  const { trim, skipLines, header, quoting: hasQuoting = true } = context.options;
  const plain = sampleRecords(bytes, { delimiter, hasQuoting, trims: false }, isWhole, SAMPLE);
  const trims = trim ?? isPadded(plain, delimiter);
  const all = trims ? sampleRecords(bytes, { delimiter, hasQuoting, trims }, isWhole, SAMPLE) : plain;
  const mayHaveTitles = skipLines === undefined && (header ?? true) === true;
  const titleCount = mayHaveTitles ? countTitles(all, context.tableColumns) : 0;
  const records = all.slice(titleCount);
  const width = records[0]?.fields.length ?? 0;
  const fits = ({ fields, problem }: SampleRecord): boolean =>
    problem === 0 && (fields.length === width || (fields.length === width + 1 && fields[width] === ''));
  const agreement = width > 1 ? records.filter(fits).length / all.length : 0;
  return { delimiter, hasQuoting, trims, titles: all.slice(0, titleCount), records, agreement };
}

/** The best sample, and after it one that fits as well, if there is one. None if the file has one column. */
export function bestSamples(bytes: Uint8Array, isWhole: boolean, context: ReadContext): Sample[] {
  const samples = DELIMITERS.filter((delimiter) =>
    bytes.subarray(0, SEARCHED_BYTES).includes(delimiter.charCodeAt(0)),
  )
    .map((delimiter) => takeSample(bytes, isWhole, delimiter, context))
    .filter((sample) => sample.agreement > 0)
    .sort((left, right) => right.agreement - left.agreement);
  const [best, second] = samples;
  if (!second || second.agreement < best.agreement) return samples.slice(0, 1);
  // Decimal commas make commas regular too, but a header does not split on them.
  const hasNames = judgeFirstRecord(second.records, context.tableColumns) !== 'values';
  const isWider = second.records[0].fields.length > best.records[0].fields.length;
  return hasNames && isWider ? [second, best] : [best, second];
}
