// The shell's own commands.
import { LexicolError } from '../../base/errors.js';
import { matchName } from '../../base/names.js';
import { printable, quoted } from '../../base/printable.js';
import { RESULT_FORMATS, type ResultFormat } from '../arguments.js';
import { Table } from '../output/table.js';
import { printLines } from '../terminal.js';
import { type ColumnFacts, listColumns } from './relations.js';
import type { StoreSession } from './store-session.js';

export interface ShellState {
  readonly store: StoreSession;
  format: ResultFormat;
  showsTimes: boolean;
  hasQuit: boolean;
}

interface DotCommand {
  readonly name: string;
  readonly argument?: string;
  readonly help: string;
  run(shell: ShellState, argument: string): unknown;
}

function choose<Choice extends string>(word: string, choices: readonly Choice[]): Choice {
  const choice = choices.find((each) => each === word.toLowerCase());
  if (choice) return choice;
  throw new LexicolError('INVALID_ARGUMENT', `Choose one of ${choices.join(', ')}.`);
}

async function listRelations({ store }: ShellState): Promise<{ name: string; columns: ColumnFacts[] }[]> {
  const columns = await listColumns(await store.connection('read'));
  const names = [...new Set(columns.map((column) => column.table_name))];
  return names.map((name) => ({ name, columns: columns.filter((column) => column.table_name === name) }));
}

function describeColumn(column: ColumnFacts): string[] {
  const { data_type: type, numeric_precision: precision, numeric_scale: scale } = column;
  return [
    column.column_name,
    type === 'numeric' ? `decimal(${precision},${scale})` : type.split(' ')[0],
    column.domain_name ?? '',
    column.is_nullable === 'NO' ? 'not null' : 'allowed',
  ];
}

async function showSchema(shell: ShellState, argument: string): Promise<void> {
  const all = await listRelations(shell);
  const chosen = argument === '' ? all : matchName(all, argument.replace(/^"(.*)"$/, '$1'));
  if (argument !== '' && chosen.length === 0) {
    throw new LexicolError('UNKNOWN_TABLE', `There is no table ${quoted(argument)}. List them with .tables.`);
  }
  const headings = ['column', 'type', 'dictionary', 'nulls'].map((heading) => ({ heading }));
  for (const { name, columns } of chosen) {
    await printLines([printable(name), ...new Table(headings).lines(columns.map(describeColumn)), '']);
  }
}

function showHelp(): Promise<void> {
  return printLines([
    'End SQL with a semicolon. Tab completes names, and Ctrl-C cancels.',
    ...DOT_COMMANDS.map(({ name, argument = '', help }) => `  ${name} ${argument}`.padEnd(34) + help),
  ]);
}

export const DOT_COMMANDS: readonly DotCommand[] = [
  {
    name: '.tables',
    help: 'list the tables and views',
    run: async (shell) => printLines((await listRelations(shell)).map(({ name }) => printable(name))),
  },
  { name: '.schema', argument: '[table]', help: 'show their columns', run: showSchema },
  {
    name: '.timer',
    argument: '[on|off]',
    help: "show each statement's time",
    run: (shell, word) =>
      (shell.showsTimes = word ? choose(word, ['on', 'off']) === 'on' : !shell.showsTimes),
  },
  {
    name: '.format',
    argument: RESULT_FORMATS.join('|'),
    help: 'choose how answers are printed',
    run: (shell, word) => (shell.format = choose(word, RESULT_FORMATS)),
  },
  { name: '.help', help: 'show this', run: showHelp },
  { name: '.quit', help: 'leave, as .exit and Ctrl-D do', run: (shell) => (shell.hasQuit = true) },
];

export async function runDotCommand(line: string, shell: ShellState): Promise<void> {
  const text = line.trim().replace(/\s*;$/, '');
  const [word] = text.split(/\s/);
  const argument = text.slice(word.length).trim();
  const command = DOT_COMMANDS.find(({ name }) => name === (word === '.exit' ? '.quit' : word));
  if (!command) throw new LexicolError('INVALID_ARGUMENT', `There is no command ${quoted(word)}. See .help.`);
  if (argument && !command.argument) throw new LexicolError('INVALID_ARGUMENT', `${word} takes no argument.`);
  await command.run(shell, argument);
}
