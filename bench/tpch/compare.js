// Copies of a row tie in most orders, so two right answers may differ in the order of ties, and in which of them a
// LIMIT keeps. An answer is therefore held against the peer's answer without the LIMIT.
const LIMIT = / limit (\d+);?$/;
const ORDER = / order by ([\w, ]+?)(?: limit \d+)?;?$/;
const DOUBLE_TOLERANCE = 1e-9;

/** Throws unless `rows` are the first rows of some valid order of `peer`'s answer to `sql`. */
export async function compareAnswer(sql, rows, peer) {
  const { columns, rows: allRows } = await peer.answer(sql.replace(LIMIT, ''));
  const fail = (problem) => {
    throw new Error(`Answers differ: ${problem}, for ${sql}`);
  };
  const count = Math.min(allRows.length, Number(LIMIT.exec(sql)?.[1] ?? Infinity));
  if (rows.length !== count) fail(`${rows.length} rows instead of ${count}`);

  const same = (ours, theirs, index) =>
    columns[index].isDouble && ours !== null && theirs !== null
      ? Math.abs(ours - theirs) <= DOUBLE_TOLERANCE * Math.abs(theirs)
      : String(ours) === String(theirs);
  const sortKeys = (ORDER.exec(sql)?.[1].split(', ') ?? []).map((term) =>
    columns.findIndex(({ name }) => name === term.split(' ')[0]),
  );
  // In each of the 22 answers, the exact columns tell the rows apart.
  const identity = (row) => row.filter((_, index) => !columns[index].isDouble).join('|');
  const unused = new Map(allRows.map((row) => [identity(row), row]));
  for (const [at, row] of rows.entries()) {
    const match = unused.get(identity(row));
    if (!match?.every((value, index) => same(row[index], value, index))) fail(`row ${at + 1} is ${row}`);
    unused.delete(identity(row));
    if (!sortKeys.every((index) => same(row[index], allRows[at][index], index)))
      fail(`row ${at + 1} is out of order`);
  }
}
