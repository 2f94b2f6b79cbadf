// The arguments of `lexicol bench`. The lab itself loads only when the command runs.
import { type Command, InvalidArgumentError, Option } from 'commander';
import { LexicolError } from '../base/errors.js';
import { collect, nameList, wholeNumber } from './arguments.js';

function number(text: string): number {
  const value = Number(text);
  if (text.trim() === '' || Number.isNaN(value)) throw new InvalidArgumentError('It must be a number.');
  return value;
}

function lengths(text: string): [least: number, greatest: number] {
  const match = /^(\d+)(?:-(\d+))?$/.exec(text);
  if (!match) throw new InvalidArgumentError('It must be a length, or a range such as 10-30.');
  return [Number(match[1]), Number(match[2] ?? match[1])];
}

function alphabet(text: string): number | string {
  return /^[1-9]\d*$/.test(text) ? Number(text) : text;
}

function experiments(text: string): string[] {
  return text === 'none' ? [] : nameList(text);
}

export function addBenchCommand(program: Command): void {
  const generatorOptions = [
    new Option('--length <n or n-m>', 'characters in a string (default: 20)').argParser(lengths),
    new Option('--alphabet <size or characters>', 'such as 62 or ACGT (default: 26)').argParser(alphabet),
    new Option('--prefixes <n>', 'how many prefixes the strings share').argParser(wholeNumber),
    new Option('--prefix-length <n>', 'characters in those prefixes (default: half)').argParser(wholeNumber),
    new Option('--duplicates <share>', 'the share of repeated strings, such as 0.8').argParser(number),
    new Option('--skew <exponent>', 'the Zipf exponent of the duplicates').argParser(number),
  ];
  const command = program
    .command('bench')
    .description('measure string dictionaries on your own or generated strings')
    .argument('[file]', 'UTF-8 strings, one a line')
    .option('--report <file>', 'write an HTML report with charts')
    .option('--json <file>', 'write the results as JSON (-: to standard output)')
    .option(
      '--contender <module>',
      'add the structure that a JavaScript module exports (may be repeated)',
      collect,
    )
    .option('--only <names>', 'some of leaves,updates,scale,relabels,prefixes; or none', experiments)
    .option('--repeats <n>', 'how often each time is taken (default: 3)', wholeNumber)
    .option('--count <n>', 'strings to generate, or to sample from the file (default: 100000)', wholeNumber)
    .option('--seed <n>', 'for strings, samples and shuffles (default: 1)', wholeNumber);
  for (const option of generatorOptions) command.addOption(option.helpGroup('Without a file:'));
  command.action(async (file: string | undefined) => {
    const misplaced = generatorOptions.find((option) => option.attributeName() in command.opts());
    if (file !== undefined && misplaced) {
      command.error(`error: ${misplaced.long} is for generated strings, and cannot be used with a file`);
    }
    const { runBench } = await import('./run-bench.js');
    try {
      await runBench(file, command.opts());
    } catch (error) {
      // The lab checks the values of its own options.
      if (!(error instanceof LexicolError) || error.code !== 'INVALID_ARGUMENT') throw error;
      command.error(`error: ${error.message}`);
    }
  });
}
