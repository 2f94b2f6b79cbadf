// Tables and columns that a call's arguments name, matched as SQL matches them.
import { LexicolError } from '../base/errors.js';
import { matchName } from '../base/names.js';
import { quoted } from '../base/printable.js';
import { suggestion } from '../sql/bind/suggest.js';

/** `option` is the one that holds the name. */
export function findStored<T extends { readonly name: string }>(
  candidates: readonly T[],
  name: string,
  what: 'table' | 'column',
  option: string,
): T {
  const matches = matchName(candidates, name);
  if (matches.length === 1) return matches[0];
  const subject = `The ${option} option names ${quoted(name)}`;
  if (matches.length > 1) {
    const choices = matches.map((match) => quoted(match.name)).join(' or ');
    throw new LexicolError('AMBIGUOUS_NAME', `${subject}, which could mean ${choices}.`);
  }
  const hint = suggestion(
    name,
    candidates.map((candidate) => candidate.name),
  );
  throw new LexicolError(
    what === 'table' ? 'UNKNOWN_TABLE' : 'UNKNOWN_COLUMN',
    `${subject}, but there is no such ${what}.${hint}`,
  );
}
