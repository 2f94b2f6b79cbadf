// The rejects file: CSV with the columns file, line, column, reason and record.
import { printable } from '../base/printable.js';
import type { Fault, Origin } from '../formats/format.js';
import { inert } from '../formats/text/quoting.js';
import type { OutputFile } from './input-host.js';

const encoder = new TextEncoder();

export function csvRecord(fields: readonly string[], delimiter = ','): string {
  const needsQuotes = (field: string): boolean => field.includes(delimiter) || /["\r\n]/.test(field);
  return fields
    .map((field) => (needsQuotes(field) ? `"${field.replaceAll('"', '""')}"` : field))
    .join(delimiter);
}

export class RejectsFile {
  private constructor(readonly file: OutputFile) {}

  static async start(file: OutputFile): Promise<RejectsFile> {
    await file.append(encoder.encode('file,line,column,reason,record\n'));
    return new RejectsFile(file);
  }

  async add(origin: Origin, faults: readonly Fault[]): Promise<void> {
    if (faults.length === 0) return;
    const name = inert(printable(origin.file ?? ''));
    const lines = faults.map(({ line, field, reason, record }) =>
      csvRecord([name, String(line), String(field ?? ''), inert(reason), inert(record)]),
    );
    await this.file.append(encoder.encode(`${lines.join('\n')}\n`));
  }
}
