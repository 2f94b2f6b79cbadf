import type { Command } from 'commander';
import {
  collect,
  formatOption,
  RESULT_FORMATS,
  type ResultFormat,
  storeCommand,
  type StoreFlags,
} from './arguments.js';
import { inputLines } from './input-lines.js';
import { interruptible } from './interrupt.js';
import { withStore } from './open-store.js';

interface QueryFlags extends StoreFlags {
  readonly format: ResultFormat;
  readonly param?: string[];
}

async function readStandardInput(): Promise<string> {
  const lines: string[] = [];
  for await (const line of inputLines()) lines.push(line);
  return lines.join('\n');
}

async function query(store: string, text: string, flags: QueryFlags, command: Command): Promise<void> {
  const { format, param: parameters = [] } = flags;
  const sql = text === '-' ? await readStandardInput() : text;
  const [{ loadParser }, { printAnswer }, { runStatement, storeUseOf }] = await Promise.all([
    import('../sql/parse.js'),
    import('./output/answer.js'),
    import('./statements.js'),
    import('../node/platform.js'),
  ]);
  const statements = (await loadParser())(sql);
  const isScript = statements.length > 1;
  if (isScript && parameters.length > 0) command.error('error: --param works with one statement only');
  const use = storeUseOf(statements);
  const run = (signal?: AbortSignal): Promise<void> =>
    withStore(store, use, flags, (db) =>
      isScript
        ? db.exec(sql, { signal, onAnswer: (parts) => printAnswer(parts, format, signal) })
        : runStatement(db, sql, { format, parameters, signal, statement: statements.at(0) }),
    );
  const writes = use !== 'read' || statements.some(({ node }) => 'CopyStmt' in node);
  await (writes ? interruptible(run) : run());
}

export function addQueryCommand(program: Command): void {
  storeCommand(program, 'query', 'run a statement, or a script as one transaction')
    .argument('<sql>', 'the SQL; - reads it from standard input')
    .addOption(formatOption(RESULT_FORMATS))
    .option('-p, --param <value>', 'the value of $1; repeat it for $2 and so on', collect)
    .action(query);
}
