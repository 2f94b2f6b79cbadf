import { toUtf8 } from '../../base/packed-strings.js';
import { lowerBound } from '../../base/search.js';
import { describeValue } from '../../dictionary/options.js';
import {
  checkOptionNames,
  checkTotalBytes,
  checkWhole,
  DEFAULT_COUNT,
  MAX_COUNT,
  refuse,
} from '../limits.js';
import { Random } from './random.js';

/**
 * What strings to make. Lengths count characters.
 *
 * @example
 * ```ts
 * generateStrings({ count: 50_000, length: [12, 30], prefixes: 40, prefixLength: 8, duplicates: 0.5, skew: 1 });
 * ```
 */
export interface GeneratorOptions {
  /** How many strings, repeats included. Default: 100,000. */
  readonly count?: number;
  /** One length, or the least and the greatest. It includes the prefix. Default: 20. */
  readonly length?: number | readonly [least: number, greatest: number];
  /** The characters, or how many of ASCII's 128 to take, letters and digits first. Default: 26. */
  readonly alphabet?: number | string;
  /** How many different prefixes the strings share. Default: none. */
  readonly prefixes?: number;
  /** The length of those prefixes. Default: half the least length. */
  readonly prefixLength?: number;
  /** The share of the strings that repeat another, from 0 to below 1. Default: 0. */
  readonly duplicates?: number;
  /** The Zipf exponent by which duplicates choose their string. Default: 0, which is uniform. */
  readonly skew?: number;
  /** The same options and seed give the same strings. Default: 1. */
  readonly seed?: number;
}

const OPTION_NAMES = [
  'count',
  'length',
  'alphabet',
  'prefixes',
  'prefixLength',
  'duplicates',
  'skew',
  'seed',
];
const MAX_LENGTH = 65_536;
const MAX_SKEW = 10;

/** The set of strings to draw from. */
interface Shape {
  readonly characters: readonly string[];
  readonly prefixCount: number;
  readonly prefixLength: number;
  readonly leastLength: number;
  readonly greatestLength: number;
}

function charactersOf(alphabet: unknown): string[] {
  if (typeof alphabet === 'string') {
    if (alphabet === '' || !alphabet.isWellFormed())
      refuse('The alphabet must hold whole characters, at least one.');
    return [...new Set(alphabet)];
  }
  const ascii = Array.from({ length: 128 }, (_, code) => String.fromCharCode(code));
  const groups = [/[a-z]/, /[A-Z]/, /\d/, /[ -~]/, /./s].flatMap((group) =>
    ascii.filter((c) => group.test(c)),
  );
  return [...new Set(groups)].slice(0, checkWhole('alphabet', alphabet, 1, 128));
}

function shapeOf({ length = 20, alphabet = 26, prefixes, prefixLength }: GeneratorOptions): Shape {
  const [least, greatest]: readonly unknown[] = Array.isArray(length) ? length : [length, length];
  const leastLength = checkWhole('length', least, 0, MAX_LENGTH);
  const greatestLength = checkWhole('length', greatest, leastLength, MAX_LENGTH);
  const characters = charactersOf(alphabet);
  if (prefixes === undefined) {
    if (prefixLength !== undefined) refuse('A prefix length needs prefixes. Say how many there are.');
    return { characters, prefixCount: 1, prefixLength: 0, leastLength, greatestLength };
  }
  const prefixCount = checkWhole('prefixes', prefixes, 1, MAX_COUNT);
  prefixLength = checkWhole('prefixLength', prefixLength ?? Math.ceil(leastLength / 2), 0, MAX_LENGTH);
  if (prefixLength > leastLength) {
    refuse(`A prefix of ${prefixLength} characters does not fit in a string of ${leastLength}.`);
  }
  const possible = characters.length ** prefixLength;
  if (prefixCount > possible) {
    refuse(`This alphabet and prefix length allow only ${possible} prefixes, not ${prefixCount}.`);
  }
  return { characters, prefixCount, prefixLength, leastLength, greatestLength };
}

function checkRoom(shape: Shape, distinctCount: number): void {
  let possible = 0;
  for (let length = shape.leastLength; length <= shape.greatestLength; length++) {
    possible += shape.prefixCount * shape.characters.length ** (length - shape.prefixLength);
  }
  if (possible < distinctCount) {
    refuse(
      `This alphabet, length and prefixes allow only ${possible} distinct strings, not ${distinctCount}. ` +
        'Allow more, or ask for a lower count or more duplicates.',
    );
  }
  if (shape.prefixCount > distinctCount) {
    refuse(`${distinctCount} distinct strings cannot have ${shape.prefixCount} different prefixes.`);
  }
}

/** `make` is told how many there are so far. */
function distinctStrings(count: number, make: (made: number) => string): string[] {
  const strings = new Set<string>();
  while (strings.size < count) strings.add(make(strings.size));
  return [...strings];
}

function drawDistinct(shape: Shape, count: number, random: Random): string[] {
  const { characters, prefixLength, leastLength, greatestLength } = shape;
  // One join makes a flat string, where appending would make a chain of pieces.
  const extend = (start: string, length: number): string => {
    const parts = [start];
    while (parts.length <= length) parts.push(characters[random.below(characters.length)]);
    return parts.join('');
  };
  const prefixes = distinctStrings(shape.prefixCount, () => extend('', prefixLength));
  return distinctStrings(count, (made) => {
    const length = leastLength + random.below(greatestLength - leastLength + 1);
    return extend(prefixes[made % prefixes.length], length - prefixLength);
  });
}

/** Adds repeats up to `count`. String `i` is drawn in proportion to `1 / (i + 1) ** skew`. */
function addRepeats(strings: string[], count: number, skew: number, random: Random): void {
  let total = 0;
  const cumulative = Float64Array.from(strings, (_, index) => (total += (index + 1) ** -skew));
  while (strings.length < count) strings.push(strings[lowerBound(cumulative, random.fraction() * total)]);
}

/**
 * Makes strings in random order, with exactly the share of duplicates asked for. Options that cannot all hold are
 * refused.
 *
 * @example
 * ```ts
 * const results = await runLab(generateStrings({ count: 100_000, length: 10, alphabet: 'ACGT' }));
 * ```
 */
export function generateStrings(options: GeneratorOptions = {}): string[] {
  checkOptionNames(options, OPTION_NAMES);
  const { duplicates = 0, skew = 0 } = options;
  const count = checkWhole('count', options.count ?? DEFAULT_COUNT, 1, MAX_COUNT);
  if (typeof duplicates !== 'number' || !(duplicates >= 0 && duplicates < 1)) {
    refuse(`The option duplicates must be a share from 0 to below 1, not ${describeValue(duplicates)}.`);
  }
  if (typeof skew !== 'number' || !(skew >= 0 && skew <= MAX_SKEW)) {
    refuse(`The option skew must be a number from 0 to ${MAX_SKEW}, not ${describeValue(skew)}.`);
  }
  if (skew > 0 && duplicates === 0) refuse('Skew says which strings repeat, so it needs duplicates above 0.');
  const shape = shapeOf(options);
  const distinctCount = Math.max(1, Math.round(count * (1 - duplicates)));
  checkRoom(shape, distinctCount);
  const characterBytes = toUtf8(shape.characters.join('')).length / shape.characters.length;
  checkTotalBytes((count * characterBytes * (shape.leastLength + shape.greatestLength)) / 2);
  const random = new Random(options.seed);
  const strings = drawDistinct(shape, distinctCount, random);
  addRepeats(strings, count, skew, random);
  return random.shuffle(strings);
}
