// Parsers for the values of flags, and the flags that several commands have.
import { type Command, InvalidArgumentError, Option } from 'commander';
import type { OpenOptions } from '../api/options.js';

export type StoreFlags = Pick<OpenOptions, 'threads' | 'memoryLimit' | 'dictionaryIndex'>;

export const RESULT_FORMATS = ['table', 'csv', 'json', 'jsonl'] as const;
export type ResultFormat = (typeof RESULT_FORMATS)[number];

export function wholeNumber(text: string): number {
  if (!/^\d{1,15}$/.test(text)) throw new InvalidArgumentError('It must be a whole number.');
  return Number(text);
}

function threadCount(text: string): number {
  if (wholeNumber(text) === 0) throw new InvalidArgumentError('It must be at least 1.');
  return Number(text);
}

function byteSize(text: string): number {
  const match = /^(\d+(?:\.\d+)?) ?(?:([kmgt])(i?))?b?$/i.exec(text);
  if (!match || Number(match[1]) === 0) throw new InvalidArgumentError('It must be a size such as 2GiB.');
  const [, amount, prefix = ' ', binary] = match;
  return Math.ceil(Number(amount) * (binary ? 1024 : 1000) ** ' kmgt'.indexOf(prefix.toLowerCase()));
}

/** For a flag that may be repeated. */
export function collect(text: string, earlier: readonly string[] = []): string[] {
  return [...earlier, text];
}

/** Names between commas, as in a line of CSV: one that holds a comma stands in double quotes. */
export function nameList(text: string, earlier: readonly string[] = []): string[] {
  const fields = [...`${text},`.matchAll(/\s*"((?:[^"]|"")+)"\s*,|([^,]*),/g)];
  const names = fields.map(([, inQuotes, bare]) => inQuotes?.replaceAll('""', '"') ?? bare.trim());
  if (names.includes('')) throw new InvalidArgumentError('It must be names with commas between them.');
  return [...earlier, ...names];
}

/** Splits `name=value` at the given `=`. */
export function splitPair(text: string, position: number): [name: string, value: string] {
  if (position <= 0 || position === text.length - 1) {
    throw new InvalidArgumentError('It must have a name, then "=", then a value.');
  }
  return [text.slice(0, position), text.slice(position + 1)];
}

/** For a flag such as `airport=origin,destination` that may be repeated. */
export function namedList(text: string, earlier: Record<string, string[]> = {}): Record<string, string[]> {
  const [name, list] = splitPair(text, text.indexOf('='));
  return { ...earlier, [name]: nameList(list, Object.hasOwn(earlier, name) ? earlier[name] : []) };
}

export function formatOption(formats: readonly ResultFormat[]): Option {
  return new Option('-f, --format <format>', 'how to print').choices(formats).default('table');
}

/** Starts a command whose first argument is a store. Its flags include the resources among `StoreFlags`. */
export function storeCommand(program: Command, name: string, description: string): Command {
  const resource = (flags: string, help: string, parse: (text: string) => number): Option =>
    new Option(flags, help).argParser(parse).helpGroup('Resources:');
  return program
    .command(name)
    .description(description)
    .argument('<store>', "the store's directory", (path) => {
      if (path === '') throw new InvalidArgumentError('It must be a path.');
      return path;
    })
    .addOption(resource('--threads <n>', 'the most threads to use', threadCount))
    .addOption(resource('--memory-limit <size>', 'cache and queries share half (default: 4GiB)', byteSize));
}
