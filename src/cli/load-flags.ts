// The options of a load as flags.
import { type Command, Option } from 'commander';
import type { LoadOptions } from '../load/options.js';
import { collect, namedList, nameList, splitPair, wholeNumber } from './arguments.js';

interface Flag {
  readonly option: keyof LoadOptions;
  /** As commander spells it. */
  readonly usage: string;
  readonly help: string;
  readonly parse?: (text: string, earlier: never) => unknown;
}

function columnType(text: string, earlier: Record<string, string> = {}): Record<string, string> {
  const [column, type] = splitPair(text, text.lastIndexOf('='));
  return { ...earlier, [column]: type };
}

export function delimiter(text: string): string {
  return text === 'tab' || text === '\\t' ? '\t' : text;
}

function flag(option: Flag['option'], usage: string, help: string, parse?: Flag['parse']): Flag {
  return { option, usage, help, parse };
}

const FLAGS_BY_GROUP: Record<string, Flag[]> = {
  'The table:': [
    flag(
      'dictionaries',
      '--dictionary <name=columns>',
      'columns that share a dictionary; repeatable',
      namedList,
    ),
    flag('types', '--type <column=type>', "declare a column's type; repeatable", columnType),
    flag('columns', '--columns <names>', 'load these columns only', nameList),
    flag('addColumns', '--add-columns', 'add the columns that the table lacks'),
    flag('replaceBy', '--replace-by <columns>', 'delete earlier rows whose key is in the bulk', nameList),
    flag('bulkId', '--bulk-id <id>', 'do nothing if the table holds a bulk of this name'),
  ],
  'The input:': [
    flag('format', '--format <format>', "by default, the file's first bytes and name tell"),
    flag('rejects', '--rejects <file>', 'write bad rows there, and load the rest'),
    flag('decimalSeparator', '--decimal-separator <mark>', '"." or ","'),
    flag('dateOrder', '--date-order <order>', 'dmy, mdy or ymd'),
  ],
  'CSV (guessed by default):': [
    flag('delimiter', '--delimiter <character>', 'between fields; "tab" for a tab', delimiter),
    flag('encoding', '--encoding <name>', 'such as windows-1252'),
    flag('header', '--header', 'the first row names the columns'),
    flag('header', '--no-header', 'the first row is data'),
    flag('header', '--names <names>', 'the first row is data, and these are the columns', nameList),
    flag('skipLines', '--skip-lines <n>', 'lines above the header', wholeNumber),
    flag('nullValues', '--null <word>', 'a word that means NULL; repeatable', collect),
    flag('quoting', '--quoting', 'fields may stand in quotes'),
    flag('quoting', '--no-quoting', 'a quote is a character like any other'),
    flag('trim', '--trim', 'drop the spaces around fields'),
    flag('trim', '--no-trim', 'keep them'),
    flag('skipEmptyRows', '--skip-empty-rows', 'drop rows of empty fields'),
    flag('skipEmptyRows', '--no-skip-empty-rows', 'keep them as NULLs'),
  ],
};
const FLAGS = Object.values(FLAGS_BY_GROUP).flat();

export function addLoadFlags(command: Command): void {
  for (const [group, flags] of Object.entries(FLAGS_BY_GROUP)) {
    for (const { usage, help, parse } of flags) {
      const option = new Option(usage, help).helpGroup(group);
      if (option.long === '--names') option.conflicts('header');
      command.addOption(parse ? option.argParser(parse as (text: string) => unknown) : option);
    }
  }
}

/** The options that the parsed flags stand for. Their values have yet to be checked. */
export function loadOptionsOf(values: Record<string, unknown>): LoadOptions {
  const entries = FLAGS.map(
    ({ option, usage }) => [option, values[new Option(usage).attributeName()]] as const,
  );
  return Object.fromEntries(entries.filter(([, value]) => value !== undefined));
}

export function flagFor(option: string): string | undefined {
  if (['partitionBy', 'codes', 'spreadsheet'].includes(option)) return `--${option.replace('By', '-by')}`;
  return FLAGS.find((each) => each.option === option)?.usage.split(' ')[0];
}

/** Turns the library's "the dateOrder option" into "the --date-order option". What stands in quotes is the user's. */
export function withFlagNames(message: string): string {
  const named = /"[^"\n]*"|\nLINE .*|\b\w+(?=(?:, \w+)?(?: or \w+)? option\b)/g;
  return message.replace(named, (word) => flagFor(word) ?? word);
}
