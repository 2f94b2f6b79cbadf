import { assert } from '../base/errors.js';

type BinaryReader = (name: string) => Uint8Array<ArrayBuffer>;

let readBinary: BinaryReader | undefined;
const compiled = new Map<string, WebAssembly.Module>();

/** Tells the loader how this platform reads `<name>.wasm`. The package's entry points do so on import. */
export function setKernelReader(reader: BinaryReader): void {
  readBinary = reader;
}

/** The module built from `assembly/<name>/index.ts`, compiled on first use. */
export function kernelModule(name: string): WebAssembly.Module {
  let module = compiled.get(name);
  if (!module) {
    assert(readBinary, 'the platform has set a kernel reader');
    module = new WebAssembly.Module(readBinary(name));
    compiled.set(name, module);
  }
  return module;
}
