import { LexicolError } from '../../base/errors.js';
import { ByteQueue } from '../byte-queue.js';
import { utf8Chunks } from '../csv/encoding.js';
import type { Batch, ByteSource, Format, ReadContext } from '../format.js';
import { aboutFile, faultError } from '../place.js';
import { JsonReader } from './json-reader.js';

const CHUNK_BYTES = 2 ** 18;
const MAX_ROW_BYTES = 64 * 2 ** 20;
/** An object or an array of objects, as far as a few bytes show. */
const OPENING = /^\s*(?:\{\s*(?:"|$)|\[\s*(?:\{|\]\s*$|$))/;

const KEYED_TABLE_NOTE =
  'The input is one object of objects, and is read as one row. ' +
  "If it is a table, save it as an array of rows, as pandas does with orient='records'.";

/** Leaves out byte-order marks and the zeros of UTF-16. */
function opensAsJson(head: Uint8Array): boolean {
  return OPENING.test(String.fromCharCode(...head.filter((byte, at) => byte > 0 && (at > 2 || byte < 0x80))));
}

/** The result does not depend on `chunkBytes`, nor on how the source cuts its bytes. */
export async function* readJson(
  source: ByteSource,
  context: ReadContext,
  chunkBytes = CHUNK_BYTES,
): AsyncGenerator<Batch> {
  if (context.options.decimalSeparator === ',') {
    const message = 'Numbers in JSON have a decimal point. Leave out the decimalSeparator option.';
    throw new LexicolError('INVALID_ARGUMENT', aboutFile(source.name, message));
  }
  const queue = new ByteQueue(utf8Chunks(source, context));
  const reader = new JsonReader(source.name, context);
  try {
    for (let wantedBytes = chunkBytes; !reader.isDone;) {
      const bytes = await queue.peek(wantedBytes);
      const usedBytes = yield* reader.read(bytes, bytes.length < wantedBytes);
      if (usedBytes === 0 && bytes.length >= MAX_ROW_BYTES) {
        const reason = 'The row is longer than the limit of 64 MiB. Is a bracket or quote left open?';
        const fault = { code: 'LIMIT_EXCEEDED', line: reader.line, field: undefined, reason } as const;
        throw faultError({ file: source.name, unit: 'line', isOpenEnded: true }, fault);
      }
      queue.skip(usedBytes);
      wantedBytes = usedBytes > 0 ? chunkBytes : Math.min(4 * wantedBytes, MAX_ROW_BYTES);
    }
    if (reader.isKeyedTable) {
      const message = aboutFile(source.name, KEYED_TABLE_NOTE);
      context.guess({ option: 'format', value: 'json', message, unusual: true });
    }
  } finally {
    await queue.close();
  }
}

export const jsonFormat: Format = {
  name: 'json',
  extensions: ['json'],
  recognises: opensAsJson,
  read: (source, context) => readJson(source, context),
};

/** One reader takes both layouts, since files are often named for the other. */
export const jsonLinesFormat: Format = {
  name: 'jsonl',
  extensions: ['jsonl', 'ndjson'],
  read: (source, context) => readJson(source, context),
};
