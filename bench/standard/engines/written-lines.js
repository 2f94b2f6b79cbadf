import fs from 'node:fs';

/** The text that `write` puts into a file. A native engine writes millions of rows faster than its client reads them. */
export async function* writtenLines(store, write) {
  const file = `${store}.tsv`;
  try {
    await write(file);
    yield* fs.createReadStream(file, { encoding: 'utf8', highWaterMark: 2 ** 20 });
  } finally {
    fs.rmSync(file, { force: true });
  }
}
