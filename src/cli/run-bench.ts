// The work of `lexicol bench`: its files, its progress and its exit status.
import { constants } from 'node:fs';
import { access, readFile, stat, writeFile } from 'node:fs/promises';
import path from 'node:path';
import { pathToFileURL } from 'node:url';
import { LexicolError } from '../base/errors.js';
import { formatCount, printable } from '../base/printable.js';
import { checkContender, type Contender } from '../lab/contender.js';
import type { ExperimentName } from '../lab/options.js';
import { renderHtml } from '../lab/report/html.js';
import { renderText } from '../lab/report/text.js';
import { runLab } from '../lab/run-lab.js';
import { generateStrings, type GeneratorOptions } from '../lab/workload/generator.js';
import { sampleLines } from '../lab/workload/lines.js';
import '../node/kernel-host.js';
import { note, printLines } from './terminal.js';

export interface BenchFlags extends GeneratorOptions {
  readonly report?: string;
  readonly json?: string;
  readonly contender?: readonly string[];
  readonly only?: readonly ExperimentName[];
  readonly repeats?: number;
}

async function attempt<Result>(action: string, file: string, work: () => Promise<Result>): Promise<Result> {
  try {
    return await work();
  } catch (cause) {
    const reason = cause instanceof Error ? cause.message : String(cause);
    throw new LexicolError('IO_ERROR', printable(`Cannot ${action} ${file}: ${reason}`), { cause });
  }
}

async function importContenders(file: string): Promise<Contender[]> {
  const module = await attempt('load', file, async () => {
    await access(file);
    return import(pathToFileURL(file).href) as Promise<{ default?: unknown }>;
  });
  return [module.default]
    .flat()
    .map((value) => checkContender(value, `The default export of ${printable(file)}`));
}

/** The same for two names of one file. */
async function identity(file: string): Promise<string> {
  const found = await stat(file, { bigint: true }).catch(() => undefined);
  return found ? `${found.dev}:${found.ino}` : path.resolve(file);
}

/** Finds before a run what would otherwise lose its results, or its input. */
async function checkOutputs(outputs: readonly string[], inputs: readonly string[]): Promise<void> {
  const taken = await Promise.all(inputs.map(identity));
  for (const file of outputs) {
    await attempt('write', file, async () => {
      const found = await stat(file).catch(() => undefined);
      if (found?.isDirectory()) throw new Error('it is a directory.');
      if (taken.includes(await identity(file))) throw new Error('this command already uses that file.');
      await access(found ? file : path.dirname(file), constants.W_OK);
    });
    taken.push(await identity(file));
  }
}

async function readStrings(
  file: string | undefined,
  options: GeneratorOptions,
): Promise<{ name: string; strings: string[] }> {
  if (file === undefined) {
    const settings = Object.entries(options).map(
      ([name, value]) => `${name} ${[...new Set([value].flat())].join('-')}`,
    );
    return { name: ['generated strings', ...settings].join(', '), strings: generateStrings(options) };
  }
  const bytes = await attempt('read', file, () => readFile(file));
  const { strings, lineCount } = sampleLines(bytes, printable(file), options);
  const sampled = strings.length < lineCount ? `, a sample of its ${formatCount(lineCount)} lines` : '';
  return { name: path.basename(file) + sampled, strings };
}

export async function runBench(file: string | undefined, flags: BenchFlags): Promise<void> {
  const { report, json, contender: modules = [], only, repeats, ...generator } = flags;
  const jsonFile = json === '-' ? undefined : json;
  const given = (names: (string | undefined)[]): string[] => names.filter((name) => name !== undefined);
  await checkOutputs(given([report, jsonFile]), given([file, ...modules]));
  const contenders = (await Promise.all(modules.map(importContenders))).flat();
  const { name, strings } = await readStrings(file, generator);
  const startMs = performance.now();
  const results = await runLab(strings, {
    name,
    contenders,
    experiments: only,
    repeats,
    seed: generator.seed,
    onProgress({ step, part, parts }) {
      const seconds = ((performance.now() - startMs) / 1000).toFixed(0);
      note(`[${part}/${parts}] ${seconds.padStart(3)} s  ${step}`);
    },
  });
  const jsonText = JSON.stringify(results, undefined, 2);
  await printLines([json === '-' ? jsonText : renderText(results)]);
  const save = async (target: string, content: string): Promise<void> => {
    await attempt('write', target, () => writeFile(target, content));
    note(`Wrote ${printable(target)}`);
  };
  if (jsonFile !== undefined) await save(jsonFile, `${jsonText}\n`);
  if (report !== undefined) await save(report, await renderHtml(results));
  if (results.wrong.length > 0) {
    note(printable(`Wrong answers came from: ${results.wrong.map(({ name }) => name).join(', ')}.`));
    process.exitCode = 1;
  }
}
