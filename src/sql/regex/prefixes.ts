// What the matches of an anchored regular expression start with.
import type { RegexOptions } from './options.js';
import type { Branch, RegexNode, RegexTree } from './syntax.js';

/** As for LIKE: whether the matches are that string, any string that starts so, or only some. */
export interface RegexPrefix {
  readonly prefix: string;
  readonly matches: 'itself' | 'all' | 'some';
}

/** Each branch that is spelled out copies the rest of the expression. */
const MAX_FORK = 256;

function withoutPlainGroups(nodes: Branch): RegexNode[] {
  return nodes.flatMap((node) =>
    node.kind === 'group' && node.branches.length === 1 ? withoutPlainGroups(node.branches[0]) : [node],
  );
}

/** An escape can name half of a surrogate pair, which is in no string. */
function literalOf(node: RegexNode | undefined): string {
  const isLiteral = node?.kind === 'character' && (node.code < 0xd800 || node.code > 0xdfff);
  return isLiteral ? String.fromCodePoint(node.code) : '';
}

function isAnchor(
  node: RegexNode | undefined,
  ofText: string,
  ofLine: string,
  options: RegexOptions,
): boolean {
  return (
    node?.kind === 'anchor' && (node.anchor === ofText || (node.anchor === ofLine && !options.lineAnchors))
  );
}

function matchesAnything(node: RegexNode | undefined, { dotStops }: RegexOptions): boolean {
  const isStar = node?.kind === 'repeat' && node.min === 0 && node.max === Infinity;
  return isStar && !dotStops && node.node.kind === 'set' && node.node.items.length === 0;
}

/** `rest` follows the literal characters of the prefix. */
function withRest(prefix: string, rest: Branch, options: RegexOptions): RegexPrefix {
  const ends = isAnchor(rest.at(-1), 'Z', '$', options);
  const middle = ends ? rest.slice(0, -1) : rest;
  if (middle.every((node) => matchesAnything(node, options))) {
    return { prefix, matches: ends && middle.length === 0 ? 'itself' : 'all' };
  }
  const [next] = rest;
  return {
    prefix: next.kind === 'repeat' && next.min > 0 ? prefix + literalOf(next.node) : prefix,
    matches: 'some',
  };
}

/** Only the first alternation that is met is spelled out, so the prefixes are never more than the branches. */
function prefixesAfter(
  start: string,
  branch: Branch,
  options: RegexOptions,
  mayFork: boolean,
): RegexPrefix[] {
  const nodes = withoutPlainGroups(branch);
  let [prefix, at] = [start, 0];
  while (literalOf(nodes.at(at))) prefix += literalOf(nodes[at++]);
  const next = nodes.at(at);
  if (!mayFork || next?.kind !== 'group' || next.branches.length > MAX_FORK)
    return [withRest(prefix, nodes.slice(at), options)];
  return next.branches.flatMap((choice) =>
    prefixesAfter(prefix, [...choice, ...nodes.slice(at + 1)], options, false),
  );
}

/** Every match fits one of these. Undefined if a match could start with anything. */
export function regexPrefixes({ branches, options }: RegexTree): RegexPrefix[] | undefined {
  const flat = branches.map(withoutPlainGroups);
  if (options.anyCase || !flat.every((nodes) => isAnchor(nodes.at(0), 'A', '^', options))) return undefined;
  const prefixes = flat.flatMap((nodes) => prefixesAfter('', nodes.slice(1), options, true));
  return prefixes.some(({ prefix, matches }) => prefix === '' && matches === 'some') ? undefined : prefixes;
}
