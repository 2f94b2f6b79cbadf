// Files that know what has been synced, so they can show what a power cut may leave, and can fail at any step.
import { LexicolError } from '../../src/base/errors.js';
import { MemoryFiles } from './memory-files.js';

export class SimulatedFiles {
  location = 'simulation';
  /** Every I/O step so far, such as `sync 00000007.lxpack`. */
  steps = [];
  bytesWritten = 0;
  openCount = 0;
  /** Called before each step. It may return 'before' or 'after' to fail the step without or with its effect. */
  onStep: (index: number) => string | undefined = () => undefined;
  #syncedNames;
  #syncedLengths = new Map();
  /** What has happened to names since they were synced. A disk may keep any of these and lose the others. */
  #nameChanges = [];

  constructor(readonly memory = new MemoryFiles()) {
    this.#syncedNames = new Map(memory.byName);
    for (const file of memory.byName.values()) this.#syncedLengths.set(file, file.bytes.length);
  }

  async #step(description, effect) {
    const failure = this.onStep(this.steps.push(description) - 1);
    const result = failure === 'before' ? undefined : await effect();
    if (failure) throw new LexicolError('IO_ERROR', `Could not ${description}.`);
    return result;
  }

  list = () => this.#step('list', () => this.memory.list());
  lock = () => this.memory.lock();

  async open(name) {
    const reader = await this.#step(`open ${name}`, () => this.memory.open(name));
    if (!reader) return undefined;
    this.openCount++;
    return {
      byteLength: reader.byteLength,
      read: (...range) => this.#step(`read ${name}`, () => reader.read(...range)),
      close: async () => void this.openCount--,
    };
  }

  async create(name) {
    let file;
    const writer = await this.#step(`create ${name}`, async () => {
      const created = await this.memory.create(name);
      file = this.memory.byName.get(name);
      this.#nameChanges.push((names) => names.set(name, file));
      return created;
    });
    this.openCount++;
    return {
      append: (parts) =>
        this.#step(`append ${name}`, () => {
          for (const part of parts) this.bytesWritten += part.length;
          return writer.append(parts);
        }),
      sync: () => this.#step(`sync ${name}`, () => this.#syncedLengths.set(file, file.bytes.length)),
      close: () => {
        this.openCount--;
        return this.#step(`close ${name}`, () => undefined);
      },
    };
  }

  rename(from, to) {
    return this.#step(`rename ${from}`, () => {
      const file = this.memory.byName.get(from);
      this.#nameChanges.push((names) => names.set(to, file).delete(from));
      return this.memory.rename(from, to);
    });
  }

  remove(name) {
    return this.#step(`remove ${name}`, () => {
      this.#nameChanges.push((names) => names.delete(name));
      return this.memory.remove(name);
    });
  }

  syncNames() {
    return this.#step('sync names', () => {
      this.#syncedNames = new Map(this.memory.byName);
      this.#nameChanges = [];
    });
  }

  #image(nameChanges, unsyncedShare) {
    const names = new Map<string, { bytes: Uint8Array }>(this.#syncedNames);
    for (const change of nameChanges) change(names);
    for (const [name, file] of names) {
      const synced = this.#syncedLengths.get(file) ?? 0;
      names.set(name, {
        bytes: file.bytes.slice(0, synced + Math.floor((file.bytes.length - synced) * unsyncedShare)),
      });
    }
    return new MemoryFiles(names);
  }

  /** What may be left if the process is killed or the power is cut now. */
  crashImages() {
    const changes = this.#nameChanges;
    return [
      this.#image(changes, 1),
      this.#image(changes, 0.5),
      this.#image([], 0),
      ...changes.map((change) => this.#image([change], 0)),
    ];
  }
}
