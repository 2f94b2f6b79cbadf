import { LexicolError } from '../../base/errors.js';
import { quoted } from '../../base/printable.js';
import { ByteQueue } from '../byte-queue.js';
import type { ByteSource, ReadContext } from '../format.js';
import { aboutFile } from '../place.js';

const HEAD_BYTES = 4096;
const MARKS = [
  { encoding: 'utf-8', bytes: [0xef, 0xbb, 0xbf] },
  { encoding: 'utf-32le', bytes: [0xff, 0xfe, 0, 0] },
  { encoding: 'utf-32be', bytes: [0, 0, 0xfe, 0xff] },
  { encoding: 'utf-16le', bytes: [0xff, 0xfe] },
  { encoding: 'utf-16be', bytes: [0xfe, 0xff] },
];
/** What people mistake for CSV, by its first bytes. */
const OTHER_FILES = [
  { kind: 'a ZIP archive or an Excel workbook', bytes: [0x50, 0x4b, 3, 4] },
  { kind: 'an Excel workbook', bytes: [0xd0, 0xcf, 0x11, 0xe0] },
  { kind: 'compressed with Zstandard', bytes: [0x28, 0xb5, 0x2f, 0xfd] },
  { kind: 'compressed with xz', bytes: [0xfd, 0x37, 0x7a, 0x58] },
];

/** The standard name of an encoding that this platform can decode. */
export function encodingName(label: string): string {
  try {
    return new TextDecoder(label.replace(/^utf-?16-?([bl]e)$/i, 'utf-16$1')).encoding;
  } catch (cause) {
    throw new LexicolError(
      'INVALID_ARGUMENT',
      `${quoted(label)} is not a known encoding. Use a name such as "utf-16le", "windows-1252" or "shift_jis".`,
      { cause },
    );
  }
}

/** UTF-16 without a mark shows by the zero bytes of its ASCII, in the first line and nearly all on one side. */
function unmarkedEncoding(head: Uint8Array): string {
  const firstBreak = head.findIndex((byte) => byte === 0x0a || byte === 0x0d);
  const firstLine =
    firstBreak < 0 ? head : head.subarray(0, Math.max(firstBreak, 1) + Number(firstBreak === 0));
  const zeros = [0, 0];
  head.forEach((byte, at) => (zeros[at % 2] += Number(byte === 0)));
  if (!firstLine.includes(0) || Math.max(...zeros) <= 4 * Math.min(...zeros)) return 'utf-8';
  return zeros[1] > zeros[0] ? 'utf-16le' : 'utf-16be';
}

/** Bytes that the encoding does not define come out as invalid UTF-8, so that the parser names their place. */
async function* transcode(chunks: AsyncIterable<Uint8Array>, encoding: string): AsyncGenerator<Uint8Array> {
  const encoder = new TextEncoder();
  const [forgiving, strict] = [false, true].map(
    (fatal) => new TextDecoder(encoding, { fatal, ignoreBOM: true }),
  );
  let isDamaged = false;
  function convert(chunk: Uint8Array, stream: boolean): Uint8Array {
    const bytes = encoder.encode(forgiving.decode(chunk, { stream }));
    try {
      if (!isDamaged) strict.decode(chunk, { stream });
    } catch {
      isDamaged = true;
    }
    for (let at = isDamaged ? bytes.indexOf(0xef) : -1; at >= 0; at = bytes.indexOf(0xef, at + 1)) {
      if (bytes[at + 1] === 0xbf && bytes[at + 2] === 0xbd) bytes[at] = 0xff;
    }
    return bytes;
  }
  for await (const chunk of chunks) yield convert(chunk, true);
  yield convert(new Uint8Array(0), false);
}

/** A text file's content as UTF-8, without its byte-order mark. UTF-8 is passed on as it is, and not checked. */
export async function* utf8Chunks(source: ByteSource, context: ReadContext): AsyncGenerator<Uint8Array> {
  const queue = new ByteQueue(source.chunks());
  try {
    const head = await queue.peek(HEAD_BYTES);
    const starts = ({ bytes }: { bytes: number[] }): boolean => bytes.every((byte, at) => head[at] === byte);
    const mark = MARKS.find(starts);
    const other = mark?.encoding.startsWith('utf-32') ? 'in UTF-32' : OTHER_FILES.find(starts)?.kind;
    if (other !== undefined) {
      const message = `The input is ${other}. Save it as plain text in UTF-8.`;
      throw new LexicolError('UNSUPPORTED', aboutFile(source.name, message));
    }
    const chosen = context.options.encoding;
    const encoding = mark?.encoding ?? (chosen === undefined ? unmarkedEncoding(head) : encodingName(chosen));
    if (chosen === undefined) {
      const message = aboutFile(source.name, `The text is read as ${encoding.toUpperCase()}.`);
      context.guess({ option: 'encoding', value: encoding, message, unusual: !mark && encoding !== 'utf-8' });
    }
    queue.skip(mark?.bytes.length ?? 0);
    yield* encoding === 'utf-8' ? queue.drain() : transcode(queue.drain(), encoding);
  } finally {
    await queue.close();
  }
}
