// BEGIN, COMMIT and ROLLBACK in a script. The whole script is one write, so a block is a savepoint within it.
import type { LexicolError } from '../base/errors.js';
import type { ParsedStatement } from '../sql/parse.js';

/** Statements that are kept or rolled back together. */
export interface Block {
  readonly statements: ParsedStatement[];
  rollsBack: boolean;
}

type Control = 'BEGIN' | 'COMMIT' | 'ROLLBACK';

const CONTROLS: Readonly<Record<string, Control>> = {
  TRANS_STMT_BEGIN: 'BEGIN',
  TRANS_STMT_START: 'BEGIN',
  TRANS_STMT_COMMIT: 'COMMIT',
  TRANS_STMT_ROLLBACK: 'ROLLBACK',
};

export function controlOf({ node, source, start }: ParsedStatement): Control | undefined {
  if (!('TransactionStmt' in node)) return undefined;
  const { kind = '', options, chain } = node.TransactionStmt;
  if (kind in CONTROLS && !options && !chain) return CONTROLS[kind];
  const words = kind.replace('TRANS_STMT_', '').replace('_', ' ');
  const feature = options && kind in CONTROLS ? 'A transaction mode' : chain ? 'AND CHAIN' : words;
  throw source.error('UNSUPPORTED', `${feature} is not supported.`, start);
}

function misplaced({ source, start }: ParsedStatement, problem: string): LexicolError {
  const advice = 'For a transaction of several calls, use db.transaction(async (tx) => { … }).';
  return source.error('INVALID_TRANSACTION', `${problem} ${advice}`, start);
}

export function refuseControl(statement: ParsedStatement): void {
  const control = controlOf(statement);
  if (control) throw misplaced(statement, `${control} cannot run on its own.`);
}

/** Refuses a script whose blocks do not pair up, before any of it runs. */
export function blocksOf(statements: readonly ParsedStatement[]): Block[] {
  const blocks: Block[] = [{ statements: [], rollsBack: false }];
  let begin: ParsedStatement | undefined;
  for (const statement of statements) {
    const control = controlOf(statement);
    const block = blocks[blocks.length - 1];
    if (!control) {
      block.statements.push(statement);
      continue;
    }
    if (control === 'BEGIN' && begin) throw misplaced(statement, 'BEGIN blocks cannot be nested.');
    if (control !== 'BEGIN' && !begin)
      throw misplaced(statement, `${control} has no BEGIN in the same script.`);
    begin = control === 'BEGIN' ? statement : undefined;
    block.rollsBack = control === 'ROLLBACK';
    blocks.push({ statements: [], rollsBack: false });
  }
  if (begin) throw misplaced(begin, 'BEGIN has no COMMIT or ROLLBACK in the same script.');
  return blocks;
}
