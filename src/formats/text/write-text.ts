// CSV and JSON, for exports and for the command line's answers.
import { isNumber } from '../../base/data-type.js';
import { type PackedStrings, packStrings, toUtf8, unpackStrings } from '../../base/packed-strings.js';
import { printable } from '../../base/printable.js';
import type { Column } from '../../column/column.js';
import { ByteBuilder } from '../byte-builder.js';
import { withSuffixes } from '../column-names.js';
import type { Encoder, Pieces } from '../encoder.js';
import { csvFields, inert, jsonStrings, mapStrings } from './quoting.js';
import { type Speller, spellerFor } from './spell-values.js';

const PIECE_BYTES = 2 ** 19;

export interface TextOptions {
  readonly header?: boolean;
  readonly delimiter?: string;
  readonly spreadsheet?: boolean;
  /** Spells control characters as escapes. */
  readonly isForTerminal?: boolean;
}

interface Layout {
  /** Before the first row, or alone if there is none. */
  readonly opening: string;
  /** Before the value of each column. */
  readonly prefixes: readonly string[];
  readonly rowEnd: string;
  readonly betweenRows: string;
  readonly closing: string;
  readonly nullWord: string;
  spellStrings(strings: PackedStrings): PackedStrings;
  spellOthers(column: Column): Speller;
}

function spellerIn(layout: Layout, column: Column): Speller {
  if (!column.strings) return layout.spellOthers(column);
  const { bytes, offsets } = layout.spellStrings(column.strings);
  const ids = column.vector.values;
  return (row, into) => into.append(bytes, offsets[ids[row]], offsets[ids[row] + 1]);
}

function textEncoder(layout: Layout): Encoder {
  const into = new ByteBuilder();
  const prefixes = layout.prefixes.map(toUtf8);
  let separator = '';
  into.append(toUtf8(layout.opening));
  return {
    *write(columns): Pieces {
      const spellers = columns.map((column) => spellerIn(layout, column));
      const nulls = columns.map(({ vector }) => vector.nulls);
      const rowCount = columns.at(0)?.vector.values.length ?? 0;
      for (let row = 0; row < rowCount; row++) {
        into.appendAscii(separator);
        for (let at = 0; at < spellers.length; at++) {
          into.append(prefixes[at]);
          if (nulls[at]?.[row]) into.appendAscii(layout.nullWord);
          else spellers[at](row, into);
        }
        into.appendAscii(layout.rowEnd);
        separator = layout.betweenRows;
        if (into.length >= PIECE_BYTES) yield into.take();
      }
      yield into.take();
    },
    *end(): Pieces {
      if (separator !== '') into.appendAscii('\n');
      into.appendAscii(layout.closing);
      yield into.take();
    },
  };
}

function guarded(strings: PackedStrings, { isForTerminal }: TextOptions): PackedStrings {
  return isForTerminal ? mapStrings(strings, printable) : strings;
}

export function csvEncoder(columns: readonly Column[], options: TextOptions): Encoder {
  const { header = true, delimiter = ',', spreadsheet } = options;
  const spellStrings = (strings: PackedStrings): PackedStrings =>
    guarded(csvFields(spreadsheet ? mapStrings(strings, inert) : strings, delimiter), options);
  const rowEnd = spreadsheet ? '\r\n' : '\n';
  const names = unpackStrings(spellStrings(packStrings(columns.map(({ name }) => name))));
  return textEncoder({
    // Excel takes a file without a byte-order mark to be in a legacy code page.
    opening: (spreadsheet ? '\uFEFF' : '') + (header ? names.join(delimiter) + rowEnd : ''),
    prefixes: columns.map((_, at) => (at === 0 ? '' : delimiter)),
    rowEnd,
    betweenRows: '',
    closing: '',
    nullWord: '',
    spellStrings,
    spellOthers: spellerFor,
  });
}

/** Dates, timestamps, NaN and the infinities, which JSON lacks, become strings. A number keeps every digit. */
function jsonSpeller(column: Column): Speller {
  const { type, vector } = column;
  const spell = spellerFor(column);
  const isMoment = !isNumber(type) && type.kind !== 'boolean';
  return (row, into) => {
    const quote = isMoment || !Number.isFinite(vector.values[row]) ? '"' : '';
    into.appendAscii(quote);
    spell(row, into);
    into.appendAscii(quote);
  };
}

/** One object a line; as one array if `isArray`. */
export function jsonEncoder(columns: readonly Column[], isArray: boolean, options: TextOptions): Encoder {
  const spellStrings = (strings: PackedStrings): PackedStrings => guarded(jsonStrings(strings), options);
  const keys = unpackStrings(spellStrings(packStrings(withSuffixes(columns.map(({ name }) => name)))));
  const opensRow = isArray ? '\n{' : '{';
  return textEncoder({
    opening: isArray ? '[' : '',
    prefixes: keys.map((key, at) => `${at === 0 ? opensRow : ','}${key}:`),
    rowEnd: isArray ? '}' : '}\n',
    betweenRows: isArray ? ',' : '',
    closing: isArray ? ']\n' : '',
    nullWord: 'null',
    spellStrings,
    spellOthers: jsonSpeller,
  });
}
