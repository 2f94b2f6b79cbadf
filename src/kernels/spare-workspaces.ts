// Workspaces that an operator has finished with, for the next one. The system takes ten to fifty times longer to
// hand out a fresh page than it takes to clear a used one.
import { idleTimer, type Timer } from '../base/idle-timer.js';
import type { VectorKernels, VectorWorkspace } from './vector.js';
import { Workspace } from './workspace.js';

/** What one thread keeps at most, and for how long after the last use. */
const KEPT_BYTES = 96 * 2 ** 20;
const KEPT_COUNT = 32;
const KEPT_MS = 10_000;

/** The smallest first. */
let spares: VectorWorkspace[] = [];
let timer: Timer | undefined;

/** The smallest spare that has this many bytes. Its content is arbitrary. */
export function spareWorkspace(byteLength: number): VectorWorkspace | undefined {
  const index = spares.findIndex((spare) => spare.byteLength >= byteLength);
  return index < 0 ? undefined : spares.splice(index, 1)[0];
}

/** A spare, even one that must grow, or else a new workspace. */
export function borrowWorkspace(byteLength: number): VectorWorkspace {
  return spareWorkspace(byteLength) ?? spares.pop() ?? new Workspace<VectorKernels>('vector');
}

/** No view of it may be used afterwards. A workspace that is never given back is simply collected. */
export function giveBack(workspace: VectorWorkspace): void {
  workspace.clear();
  spares = [...spares, workspace].sort((a, b) => a.byteLength - b.byteLength).slice(-KEPT_COUNT);
  let total = 0;
  spares = spares.filter(({ byteLength }) => (total += byteLength) <= KEPT_BYTES);
  clearTimeout(timer);
  timer = idleTimer(() => (spares = []), KEPT_MS);
}
