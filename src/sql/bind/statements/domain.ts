// A domain is a shared dictionary's name, used as a type.
import type { CreateDomainStmt } from 'libpg-query';
import { LexicolError } from '../../../base/errors.js';
import { quoted } from '../../../base/printable.js';
import type { DictionaryId } from '../../../storage/catalog.js';
import { type Binder, required } from '../binder.js';
import { bindTypeName } from '../cast.js';
import { findName } from '../scope.js';
import { checkCollation } from './columns.js';
import { allowClauses, checkFree, dottedName } from './names.js';
import type { Step } from './step.js';

function domainsOf(binder: Binder): { name: string; id: DictionaryId }[] {
  return binder.statement.catalog.dictionaries.flatMap(({ name, id }) =>
    name === undefined ? [] : [{ name, id }],
  );
}

function isBuiltInType(binder: Binder, name: string): boolean {
  try {
    return bindTypeName(binder, { names: [{ String: { sval: name } }] }).domain === undefined;
  } catch (error) {
    if (error instanceof LexicolError) return false;
    throw error;
  }
}

export function bindCreateDomain(binder: Binder, node: CreateDomainStmt): Step[] {
  allowClauses(binder, node, ['domainname', 'typeName', 'collClause']);
  const name = dottedName(binder, node.domainname);
  const typeName = required(node.typeName);
  const { type, maxLength, domain } = bindTypeName(binder, typeName);
  if (type.kind !== 'text' || maxLength !== undefined || domain !== undefined) {
    throw binder.unsupported('A domain over any type but text', typeName.location);
  }
  checkCollation(binder, node.collClause);
  checkFree(binder, domainsOf(binder), name, 'domain');
  if (isBuiltInType(binder, name))
    throw binder.error('ALREADY_EXISTS', `${quoted(name)} is the name of a built-in type.`);
  return [{ kind: 'create domain', name }];
}

export function dropDomain(binder: Binder, name: string, ifExists: boolean, cascade: boolean): Step[] {
  const domain = findName(binder, domainsOf(binder), name, undefined);
  if (!domain && ifExists) return [];
  if (!domain) throw binder.error('INVALID_QUERY', `There is no domain ${quoted(name)}.`);
  for (const table of binder.statement.catalog.tables) {
    const user = table.columns.find(({ dictionary }) => dictionary === domain.id);
    if (!user) continue;
    throw binder.error(
      cascade ? 'UNSUPPORTED' : 'IN_USE',
      `Column ${quoted(user.name)} of table ${quoted(table.name)} uses domain ${quoted(domain.name)}. ` +
        `Drop the column first${cascade ? ': CASCADE does not drop columns' : ''}.`,
    );
  }
  return [{ kind: 'drop domain', dictionary: domain.id }];
}
