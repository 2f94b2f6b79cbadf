// What the lab needs from Node: the garbage collector, facts about the machine, and the plotting library's files.
import { readFile } from 'node:fs/promises';
import { createRequire } from 'node:module';
import os from 'node:os';
import { setFlagsFromString } from 'node:v8';
import { runInNewContext } from 'node:vm';

type Collect = (options?: { type: 'minor' }) => void;
let collector: Collect | undefined;

/** V8 gives its collector to contexts that are made while this flag is set. */
function exposeCollector(): Collect {
  if (globalThis.gc) return globalThis.gc as Collect;
  setFlagsFromString('--expose-gc');
  const collect = runInNewContext('gc') as Collect;
  setFlagsFromString('--no-expose-gc');
  return collect;
}

/** Empties the young generation, so that the work timed next does not pay for moving what was made before it. */
export function settleHeap(): void {
  collector ??= exposeCollector();
  collector({ type: 'minor' });
  collector({ type: 'minor' });
}

/** The bytes of all live objects and array buffers. */
export function liveBytes(): number {
  collector ??= exposeCollector();
  // Buffers are freed in the background, and the second collection waits for that.
  collector();
  collector();
  const { heapUsed, arrayBuffers } = process.memoryUsage();
  return heapUsed + arrayBuffers;
}

export function describeMachine(): { processor: string; cores: number; runtime: string } {
  return {
    processor: os.cpus().at(0)?.model.trim() ?? os.arch(),
    cores: os.availableParallelism(),
    runtime: `Node.js ${process.versions.node} on ${os.platform()}`,
  };
}

export async function readPlotLibrary(): Promise<{ script: string; style: string; licence: string }> {
  const read = (file: string): Promise<string> =>
    readFile(createRequire(import.meta.url).resolve(`uplot/${file}`), 'utf8');
  const [script, style, licence] = await Promise.all(
    ['dist/uPlot.iife.min.js', 'dist/uPlot.min.css', 'LICENSE'].map(read),
  );
  return { script, style, licence };
}
