function hash(text, seed) {
  let bits = seed;
  for (let index = 0; index < text.length; index++)
    bits = Math.imul(bits ^ text.charCodeAt(index), 0x01000193);
  return Math.imul(bits ^ (bits >>> 15), 0x2c1b3c6d);
}

/** Equal for answers that have the same rows, with their first `orderedBy` columns in the same order. */
export async function digest(parts, orderedBy = 0) {
  let [count, unordered, ordered] = [0, 0, 0];
  for await (const rows of parts) {
    for (const row of rows) {
      let bits = 1;
      for (let index = 0; index < row.length; index++) {
        bits = hash(String(row[index]), bits);
        if (index === orderedBy - 1) ordered = (Math.imul(ordered, 31) + bits) | 0;
      }
      unordered = (unordered + bits) | 0;
    }
    count += rows.length;
  }
  return `${count} rows, ${unordered}, ${ordered}`;
}
