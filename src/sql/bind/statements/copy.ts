import type { CopyStmt, Node } from 'libpg-query';
import { quoted } from '../../../base/printable.js';
import { type Binder, itemsOf } from '../binder.js';

interface OptionValues {
  flag: boolean;
  word: string;
  names: string[];
}

type Kinds = Readonly<Record<string, keyof OptionValues>>;

const FLAGS = new Map([
  ...['true', 'on', '1'].map((word) => [word, true] as const),
  ...['false', 'off', '0'].map((word) => [word, false] as const),
]);
const EXPECTED = {
  flag: 'true or false',
  word: 'a word or a string',
  names: 'a list of columns in parentheses',
};

function wordOf(node: Node): string | undefined {
  if ('String' in node) return node.String.sval ?? '';
  if ('Boolean' in node) return String(node.Boolean.boolval ?? false);
  return 'Integer' in node ? String(node.Integer.ival ?? 0) : undefined;
}

function valueOf(binder: Binder, kind: keyof OptionValues, argument: Node | undefined): unknown {
  if (kind === 'flag') return argument ? FLAGS.get(wordOf(argument)?.toLowerCase() ?? '') : true;
  if (kind === 'word') return argument && wordOf(argument);
  return argument && 'List' in argument ? binder.names(itemsOf(argument)) : undefined;
}

/** The options of a COPY, of which `kinds` lists those that it may have. */
export function bindCopyOptions<K extends Kinds>(
  binder: Binder,
  { options = [] }: CopyStmt,
  kinds: K,
): { [Name in keyof K]?: OptionValues[K[Name]] } {
  const values: Record<string, unknown> = {};
  for (const { defname: name = '', arg, location } of options.flatMap((option) =>
    'DefElem' in option ? option.DefElem : [],
  )) {
    const subject = `The COPY option ${quoted(name)}`;
    if (!Object.hasOwn(kinds, name)) throw binder.unsupported(subject, location);
    if (name in values) throw binder.error('SYNTAX_ERROR', `${subject} is given twice.`, location);
    values[name] = valueOf(binder, kinds[name], arg);
    if (values[name] === undefined)
      throw binder.error('SYNTAX_ERROR', `${subject} takes ${EXPECTED[kinds[name]]}.`, location);
  }
  return values as { [Name in keyof K]?: OptionValues[K[Name]] };
}
