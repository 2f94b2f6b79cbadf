import type { DictionaryOptions } from '../../dictionary/options.js';
import { OrderedDictionary } from '../../dictionary/ordered-dictionary.js';
import type { Contender } from '../contender.js';
import { HashTable } from './hash-table.js';
import { ListTrie } from './list-trie.js';
import { MapSort } from './map-sort.js';
import { SortedArray } from './sorted-array.js';

/** Lexicol's own dictionary, with some options. */
export function lexicol(name: string, options: DictionaryOptions): Contender {
  return { name, ordered: true, create: () => new OrderedDictionary(options) };
}

export const HASH_TABLE: Contender = { name: 'hash table', ordered: false, create: () => new HashTable() };

export const SORTED_ARRAY: Contender = {
  name: 'sorted array',
  ordered: true,
  create: () => new SortedArray(),
};

export const BUILT_IN: readonly Contender[] = [
  lexicol('Lexicol array-trie', { index: 'array-trie' }),
  lexicol('Lexicol prefix-tree', { index: 'prefix-tree' }),
  { name: 'Map + sort', ordered: true, create: () => new MapSort() },
  SORTED_ARRAY,
  { name: 'list trie', ordered: true, create: () => new ListTrie() },
  HASH_TABLE,
];
