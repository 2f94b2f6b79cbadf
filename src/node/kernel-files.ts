// Importing this file lets the kernel loader read the package's .wasm files.
import { readFileSync } from 'node:fs';
import { setKernelReader } from '../kernels/modules.js';

// The way through the package root is the same from src/node and from dist/node.
setKernelReader((name) => readFileSync(new URL(`../../dist/kernels/${name}.wasm`, import.meta.url)));
