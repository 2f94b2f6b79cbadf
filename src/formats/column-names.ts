import { quoted } from '../base/printable.js';
import type { ReadContext } from './format.js';
import { aboutFile } from './place.js';

/** Makes names distinct and not empty: a blank third is `column3`, and a second `id` is `id_2`. */
export function withSuffixes(written: readonly string[]): string[] {
  const unclaimed = new Set(written);
  const taken = new Set(written);
  const nextSuffix = new Map<string, number>();
  return written.map((name, index) => {
    if (name !== '' && unclaimed.delete(name)) return name;
    const stem = name || `column${index + 1}`;
    let free = stem;
    let suffix = nextSuffix.get(stem) ?? 2;
    while (taken.has(free)) free = `${stem}_${suffix++}`;
    nextSuffix.set(stem, suffix);
    taken.add(free);
    return free;
  });
}

/** As `withSuffixes`, for an input's columns: each change is reported. */
export function distinctNames(
  written: readonly string[],
  file: string | undefined,
  context: ReadContext,
): string[] {
  const names = withSuffixes(written);
  names.forEach((name, index) => {
    if (name === written[index]) return;
    const cause = written[index] === '' ? 'has no name' : `repeats the name ${quoted(written[index])}`;
    const message = aboutFile(file, `Column ${index + 1} ${cause}, and is called ${quoted(name)}.`);
    context.guess({ option: 'header', value: name, column: name, message, unusual: true });
  });
  return names;
}
