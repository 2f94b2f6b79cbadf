// The manifest file. Numbers are little-endian. Every later format will start with the same first 16 bytes.
//
//   manifest = "LEXICOL\0"  checksum:u32  formatVersion:u32  commitNumber:u64  body
//
// The checksum is the CRC-32 of all that follows it. manifest.ts describes the body.
import { LexicolError } from '../../base/errors.js';
import { toUtf8 } from '../../base/packed-strings.js';
import { printable } from '../../base/printable.js';
import { crc32 } from '../../kernels/checksum.js';
import { MANIFEST_NAME, NEXT_MANIFEST_NAME } from './file-names.js';
import { damaged, type Files } from '../files.js';
import { viewOf } from './frame.js';

const FORMAT_VERSION = 1;
const MAGIC = toUtf8('LEXICOL\0');
const CHECKSUM_AT = 8;
const VERSION_AT = 12;
const COMMIT_NUMBER_AT = 16;
const HEADER_BYTES = 24;

export interface ManifestFile {
  readonly commitNumber: number;
  readonly bytes: Uint8Array;
  readonly body: Uint8Array;
}

function checksumOf(bytes: Uint8Array): number {
  return crc32(bytes.subarray(VERSION_AT));
}

function startsWith(bytes: Uint8Array, start: Uint8Array): boolean {
  return start.every((byte, index) => bytes[index] === byte);
}

export function manifestFile(commitNumber: number, body: Uint8Array): ManifestFile {
  const bytes = new Uint8Array(HEADER_BYTES + body.length);
  const view = viewOf(bytes);
  bytes.set(MAGIC);
  view.setUint32(VERSION_AT, FORMAT_VERSION, true);
  view.setBigUint64(COMMIT_NUMBER_AT, BigInt(commitNumber), true);
  bytes.set(body, HEADER_BYTES);
  view.setUint32(CHECKSUM_AT, checksumOf(bytes), true);
  return { commitNumber, bytes, body };
}

function parse(files: Files, bytes: Uint8Array): ManifestFile {
  if (bytes.length < COMMIT_NUMBER_AT || !startsWith(bytes, MAGIC)) {
    throw damaged(files, MANIFEST_NAME, 'it does not start as a manifest does');
  }
  const view = viewOf(bytes);
  const version = view.getUint32(VERSION_AT, true);
  const newer = `format version ${version}, which is newer than this release's version ${FORMAT_VERSION}`;
  if (view.getUint32(CHECKSUM_AT, true) !== checksumOf(bytes) || bytes.length < HEADER_BYTES) {
    const claim = version > FORMAT_VERSION ? `, and it claims ${newer}` : '';
    throw damaged(files, MANIFEST_NAME, `it does not match its checksum${claim}`);
  }
  if (version > FORMAT_VERSION) {
    const message = `The store at ${printable(files.location)} has ${newer}. Upgrade Lexicol to open it.`;
    throw new LexicolError('NEWER_FORMAT', message);
  }
  const commitNumber = Number(view.getBigUint64(COMMIT_NUMBER_AT, true));
  return { commitNumber, bytes, body: bytes.subarray(HEADER_BYTES) };
}

/** Undefined if there is none. If the file is still `known`, reads just its header and returns `known`. */
export async function readManifestFile(
  files: Files,
  known?: ManifestFile,
): Promise<ManifestFile | undefined> {
  const reader = await files.open(MANIFEST_NAME);
  if (!reader) return undefined;
  try {
    if (known && startsWith(await reader.read(0, HEADER_BYTES), known.bytes.subarray(0, HEADER_BYTES))) {
      return known;
    }
    return parse(files, await reader.read(0, reader.byteLength));
  } finally {
    await reader.close();
  }
}

/** Writes the next manifest beside the present one, durably. Nobody reads it yet. */
export async function stageManifest(files: Files, { bytes }: ManifestFile): Promise<void> {
  const writer = await files.create(NEXT_MANIFEST_NAME).catch(async () => {
    // An earlier commit may have failed and left its file.
    await files.remove(NEXT_MANIFEST_NAME);
    return files.create(NEXT_MANIFEST_NAME);
  });
  try {
    await writer.append([bytes]);
    await writer.sync();
  } finally {
    await writer.close();
  }
}

/** The commit itself: puts the staged manifest in the place of the present one, durably. */
export async function publishManifest(files: Files): Promise<void> {
  await files.rename(NEXT_MANIFEST_NAME, MANIFEST_NAME);
  await files.syncNames();
}
