// The entry point of `lexicol/dictionary`. It loads neither SQL nor Arrow.
import './node/kernel-host.js';

export { type ErrorCode, LexicolError } from './base/errors.js';
export type { DictionaryOptions } from './dictionary/options.js';
export { type Encoded, OrderedDictionary, type Utf8Strings } from './dictionary/ordered-dictionary.js';
export type { Relabelling } from './dictionary/relabelling.js';
