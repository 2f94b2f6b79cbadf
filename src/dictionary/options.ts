import { LexicolError } from '../base/errors.js';
import { printable, quoted } from '../base/printable.js';

/**
 * How a dictionary is laid out. No option changes an answer, and only the last two change the codes.
 *
 * @example
 * ```ts
 * new OrderedDictionary({ index: 'array-trie', leafBytes: 16_384, leafFormat: 'front-coded' });
 * ```
 */
export interface DictionaryOptions {
  /** The index that takes a string to its leaf. Default: `'prefix-tree'`. */
  readonly index?: 'array-trie' | 'prefix-tree';
  /** The size at which a leaf is split, from 16 bytes to 16 MiB. Default: 4,096. */
  readonly leafBytes?: number;
  /** Every so many strings one is stored whole, from 1 to 255. Inserts may nearly double a stretch. Default: 16. */
  readonly decodeInterval?: number;
  /**
   * `'front-coded'` keeps plain suffixes and 32 bits a code. `'compressed'` packs the codes, and compresses
   * suffixes with a trained symbol table. The default, `'auto'`, packs the codes, and uses a table where a sample
   * shows that it pays.
   */
  readonly leafFormat?: 'auto' | 'front-coded' | 'compressed';
  /**
   * `'equidistant'` spreads new codes evenly over their gap, and relabels everything when one runs out. The
   * default, `'adaptive'`, leaves room where strings keep coming, and relabels a small neighbourhood.
   */
  readonly allocation?: 'adaptive' | 'equidistant';
  /** Codes are below this number, which is from 1 to 2^32. Default: 2^32. */
  readonly codeSpace?: number;
}

export type ResolvedOptions = Required<DictionaryOptions>;

/** The serialised format stores a choice as its position here, so new choices go last. */
export const CHOICES = {
  index: ['prefix-tree', 'array-trie'],
  leafFormat: ['auto', 'front-coded', 'compressed'],
  allocation: ['adaptive', 'equidistant'],
} as const;

const RANGES = { leafBytes: [16, 2 ** 24], decodeInterval: [1, 255], codeSpace: [1, 2 ** 32] } as const;

const DEFAULTS: ResolvedOptions = {
  index: 'prefix-tree',
  leafBytes: 4096,
  decodeInterval: 16,
  leafFormat: 'auto',
  allocation: 'adaptive',
  codeSpace: 2 ** 32,
};

/** A value that a caller passed, for an error message. */
export function describeValue(value: unknown): string {
  if (typeof value === 'string') return quoted(value);
  if (typeof value === 'bigint') return `${value}n`;
  if (typeof value === 'function') return 'a function';
  if (typeof value === 'object' && value !== null) return Array.isArray(value) ? 'an array' : 'an object';
  return printable(String(value));
}

function checkOption(name: string, value: unknown): void {
  const refuse = (expected: string): never => {
    const message = `The dictionary option ${name} must be ${expected}, not ${describeValue(value)}.`;
    throw new LexicolError('INVALID_ARGUMENT', message);
  };
  if (Object.hasOwn(CHOICES, name)) {
    const choices: readonly unknown[] = CHOICES[name as keyof typeof CHOICES];
    if (!choices.includes(value)) refuse(choices.map(describeValue).join(' or '));
  } else if (Object.hasOwn(RANGES, name)) {
    const [least, most] = RANGES[name as keyof typeof RANGES];
    const isInRange = typeof value === 'number' && Number.isInteger(value) && value >= least && value <= most;
    if (!isInRange) refuse(`a whole number from ${least} to ${most}`);
  } else {
    const known = Object.keys(DEFAULTS).join(', ');
    throw new LexicolError(
      'INVALID_ARGUMENT',
      `${quoted(name)} is no dictionary option. There are: ${known}.`,
    );
  }
}

export function resolveOptions(options: DictionaryOptions = {}): ResolvedOptions {
  if (typeof options !== 'object' || options === null || Array.isArray(options)) {
    const message = `Dictionary options must be an object, not ${describeValue(options)}.`;
    throw new LexicolError('INVALID_ARGUMENT', message);
  }
  const given = Object.entries(options).filter(([, value]) => value !== undefined);
  for (const [name, value] of given) checkOption(name, value);
  return Object.freeze({ ...DEFAULTS, ...Object.fromEntries(given) });
}
