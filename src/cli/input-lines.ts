import { LexicolError } from '../base/errors.js';

/** The lines of standard input. It splits at line feeds alone, so that a carriage return inside a string stays there. */
export async function* inputLines(): AsyncGenerator<string> {
  const decoder = new TextDecoder('utf-8', { fatal: true });
  const decode = (bytes?: Uint8Array): string => {
    try {
      return decoder.decode(bytes, { stream: bytes !== undefined });
    } catch (cause) {
      throw new LexicolError('INVALID_INPUT', 'The SQL on standard input is not valid UTF-8.', { cause });
    }
  };
  let rest = '';
  for await (const chunk of process.stdin as AsyncIterable<Uint8Array>) {
    const lines = decode(chunk).split('\n');
    lines[0] = rest + lines[0];
    rest = lines.pop() ?? '';
    yield* lines;
  }
  yield rest + decode();
}
