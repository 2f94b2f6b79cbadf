// A strings file: UTF-8 text, one string a line. Lines end in LF or CRLF, the last one optionally. A byte-order
// mark at the start is dropped. Everything else, spaces and empty lines included, is data.
import { LexicolError } from '../../base/errors.js';
import { checkTotalBytes, checkWhole, DEFAULT_COUNT, MAX_COUNT, MAX_STRING_BYTES } from '../limits.js';
import { Random } from './random.js';

const [LINE_FEED, CARRIAGE_RETURN] = [0x0a, 0x0d];
/** Without a count, long lines make the sample smaller, since the time of a run follows its bytes. */
const DEFAULT_SAMPLE_BYTES = 4 * 2 ** 20;
const decoder = new TextDecoder('utf-8', { fatal: true, ignoreBOM: true });

export interface SampledLines {
  readonly strings: string[];
  readonly lineCount: number;
}

function forEachLine(bytes: Uint8Array, visit: (start: number, end: number, line: number) => void): void {
  for (let start = 0, line = 1; start < bytes.length; line++) {
    const feed = bytes.indexOf(LINE_FEED, start);
    if (feed < 0) return visit(start, bytes.length, line);
    visit(start, bytes[feed - 1] === CARRIAGE_RETURN ? feed - 1 : feed, line);
    start = feed + 1;
  }
}

function withoutMark(bytes: Uint8Array, name: string): Uint8Array {
  if ((bytes[0] === 0xff && bytes[1] === 0xfe) || (bytes[0] === 0xfe && bytes[1] === 0xff)) {
    throw new LexicolError('INVALID_INPUT', `${name} is UTF-16. Save it as UTF-8.`);
  }
  return bytes[0] === 0xef && bytes[1] === 0xbb && bytes[2] === 0xbf ? bytes.subarray(3) : bytes;
}

function decodeLine(bytes: Uint8Array, line: number, name: string): string {
  if (bytes.length > MAX_STRING_BYTES) {
    const message = `Line ${line} of ${name} has ${bytes.length} bytes, and the lab takes up to 1 MiB a string.`;
    throw new LexicolError('LIMIT_EXCEEDED', message, { line });
  }
  try {
    return decoder.decode(bytes);
  } catch (cause) {
    const message = `Line ${line} of ${name} is not valid UTF-8. Save the file as plain UTF-8 text.`;
    throw new LexicolError('INVALID_INPUT', message, { line, cause });
  }
}

/** All lines, or a uniform sample in the file's order. Every line is checked. `name` is for messages. */
export function sampleLines(
  file: Uint8Array,
  name: string,
  { count, seed }: { readonly count?: number; readonly seed?: number } = {},
): SampledLines {
  const bytes = withoutMark(file, name);
  let lineCount = 0;
  forEachLine(bytes, () => lineCount++);
  if (lineCount === 0)
    throw new LexicolError('INVALID_INPUT', `${name} is empty. It needs one string a line.`);
  const lineBytes = bytes.length / lineCount;
  count ??= Math.min(DEFAULT_COUNT, Math.ceil(DEFAULT_SAMPLE_BYTES / lineBytes));
  checkTotalBytes(Math.min(checkWhole('count', count, 1, MAX_COUNT), lineCount) * (lineBytes - 2));
  const isChosen = new Random(seed).chooser(count, lineCount);
  const strings: string[] = [];
  forEachLine(bytes, (start, end, line) => {
    const text = decodeLine(bytes.subarray(start, end), line, name);
    if (isChosen()) strings.push(text);
  });
  return { strings, lineCount };
}
