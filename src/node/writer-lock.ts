// Node has no `flock`, so a writer claims a directory with an empty file whose name says who it is:
//
//   lexicol.lock.<directory's inode>.<machine>.<process id>.<process start>.<nonce>
//
// It makes its claim first and looks for others second, so of two rivals at least one sees the other and backs
// off. No name is ever used twice, which makes removing a dead writer's claim free of races.
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { LexicolError } from '../base/errors.js';
import { printable } from '../base/printable.js';
import { crc32 } from '../kernels/checksum.js';
import { LOCK_PREFIX } from '../storage/disk/file-names.js';

const HEARTBEAT_MS = 2000;
/** Where a writer's process cannot be examined, its claim lapses this long after its last heartbeat. */
const LAPSE_MS = 20_000;
const ATTEMPTS = 5;
const MAX_BACK_OFF_MS = 20;
const UNKNOWN_START = '0';

interface Claim {
  /** Tells a claim from its copy in a copy of the directory. */
  readonly inode: string;
  /** The same wherever a process id means the same: one host, and on Linux one PID namespace. */
  readonly machine: string;
  readonly pid: number;
  /** Tells a process from a later one with its id. */
  readonly start: string;
}

function orUndefined<T>(work: () => T): T | undefined {
  try {
    return work();
  } catch {
    return undefined;
  }
}

/** Loading `node:crypto` would take longer than opening a store. */
function digest(text: string): string {
  return crc32(Buffer.from(text)).toString(16);
}

/** What Linux says of a process. A killed one stays listed until its parent has noticed. */
function examine(pid: number): { ended: boolean; start: string } | undefined {
  return orUndefined(() => {
    const stat = fs.readFileSync(`/proc/${pid}/stat`, 'latin1');
    const fields = stat.slice(stat.lastIndexOf(')') + 2).split(' ');
    const boot = fs.readFileSync('/proc/sys/kernel/random/boot_id', 'latin1');
    return { ended: fields[0] === 'Z' || fields[0] === 'X', start: digest(boot + fields[19]) };
  });
}

function exists(pid: number): boolean {
  try {
    return process.kill(pid, 0);
  } catch (error) {
    return (error as NodeJS.ErrnoException).code !== 'ESRCH';
  }
}

function ownClaim(directory: string): Claim {
  return {
    inode: String(fs.statSync(directory, { bigint: true }).ino),
    machine: digest(os.hostname() + (orUndefined(() => fs.readlinkSync('/proc/self/ns/pid')) ?? '')),
    pid: process.pid,
    start: examine(process.pid)?.start ?? UNKNOWN_START,
  };
}

function parseClaim(name: string): Claim {
  const [inode, machine, pid, start] = name.slice(LOCK_PREFIX.length).split('.');
  return { inode, machine, pid: Number(pid), start };
}

function isLive(claim: Claim, own: Claim, file: string): boolean {
  if (claim.machine === own.machine) {
    if (claim.inode !== own.inode || !exists(claim.pid)) return false;
    const holder = examine(claim.pid);
    if (holder && claim.start !== UNKNOWN_START) return !holder.ended && holder.start === claim.start;
  }
  const touchedMs = fs.statSync(file, { throwIfNoEntry: false })?.mtimeMs ?? 0;
  return Date.now() - touchedMs < LAPSE_MS;
}

/** Removes the claims of dead writers, and returns one that is live, if any. */
function findRival(directory: string, own: Claim, ownName: string): Claim | undefined {
  for (const name of fs.readdirSync(directory)) {
    if (!name.startsWith(LOCK_PREFIX) || name === ownName) continue;
    const claim = parseClaim(name);
    if (isLive(claim, own, path.join(directory, name))) return claim;
    fs.rmSync(path.join(directory, name), { force: true });
  }
  return undefined;
}

function lockedError(directory: string, rival: Claim, own: Claim): LexicolError {
  let holder = rival.pid === own.pid ? 'this process' : `process ${rival.pid}`;
  if (rival.machine !== own.machine) {
    holder = `process ${rival.pid} of another machine or container (if it has died, its lock lapses within ${LAPSE_MS / 1000} seconds)`;
  }
  return new LexicolError(
    'LOCKED',
    `The store at ${printable(directory)} is open for writing in ${holder}. ` +
      'Close it there first, or open it read-only.',
  );
}

/** A process that exits without closing its stores still takes its claims with it. */
const heldFiles = new Set<string>();

function removeHeldFiles(): void {
  for (const file of heldFiles) orUndefined(() => fs.rmSync(file));
}

export class WriterLock {
  readonly #file: string;
  readonly #heartbeat: NodeJS.Timeout;

  private constructor(file: string) {
    this.#file = file;
    if (heldFiles.add(file).size === 1) process.on('exit', removeHeldFiles);
    const touch = (): void => fs.utimes(file, new Date(), new Date(), () => undefined);
    this.#heartbeat = setInterval(touch, HEARTBEAT_MS).unref();
  }

  static async take(directory: string): Promise<WriterLock> {
    const own = ownClaim(directory);
    for (let attempt = 1; ; attempt++) {
      const nonce = Date.now().toString(36) + Math.random().toString(36).slice(2);
      const name = LOCK_PREFIX + [own.inode, own.machine, own.pid, own.start, nonce].join('.');
      const file = path.join(directory, name);
      fs.writeFileSync(file, '', { flag: 'wx' });
      let rival: Claim | undefined;
      try {
        rival = findRival(directory, own, name);
      } catch (error) {
        fs.rmSync(file, { force: true });
        throw error;
      }
      if (!rival) return new WriterLock(file);
      fs.rmSync(file, { force: true });
      if (attempt === ATTEMPTS) throw lockedError(directory, rival, own);
      // The rival may be backing off too.
      await sleep(Math.random() * MAX_BACK_OFF_MS);
    }
  }

  /** Stops a writer whose claim has lapsed or been removed from changing what is now another's. */
  checkHeld(): void {
    if (fs.existsSync(this.#file)) return;
    throw new LexicolError(
      'LOCKED',
      `The lock on the store at ${printable(path.dirname(this.#file))} was removed or taken over. ` +
        'Open the store again.',
    );
  }

  release(): void {
    clearInterval(this.#heartbeat);
    heldFiles.delete(this.#file);
    if (heldFiles.size === 0) process.off('exit', removeHeldFiles);
    fs.rmSync(this.#file, { force: true });
  }
}
