// Importing this file gives the kernels the package's .wasm files, and a quick way to copy their input.
import { readFileSync } from 'node:fs';
import { setLongCopier } from '../base/shared-memory.js';
import { setKernelReader } from '../kernels/modules.js';

/** Buffer's methods work on any `Uint8Array`. */
interface Filler {
  fill(this: Uint8Array, pattern: Uint8Array, start: number, end: number): void;
}

// The way through the package root is the same from src/node and from dist/node.
setKernelReader((name) => readFileSync(new URL(`../../dist/kernels/${name}.wasm`, import.meta.url)));
// Filling a stretch with a pattern of the same length is one `memcpy`, whatever memory either side lies in.
setLongCopier((source, target, at) =>
  (Buffer.prototype as Filler).fill.call(target, source, at, at + source.length),
);
