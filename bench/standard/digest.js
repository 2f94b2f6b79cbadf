const [TAB, LINE_FEED] = [9, 10];

/** Rows of JavaScript values as the text that `digest` reads. */
export function linesOf(rows) {
  return rows.map((row) => `${row.join('\t')}\n`).join('');
}

/**
 * Equal for answers that have the same rows, with their first `orderedBy` columns in the same order. An answer is
 * lines of tab-separated fields, in parts that may be cut anywhere.
 */
export async function digest(parts, orderedBy = 0) {
  const state = { count: 0, unordered: 0, ordered: 0, bits: 1, fields: 0 };
  for await (const text of parts) add(state, text, orderedBy);
  return `${state.count} rows, ${state.unordered}, ${state.ordered}`;
}

function add(state, text, orderedBy) {
  let { count, unordered, ordered, bits, fields } = state;
  for (let index = 0; index < text.length; index++) {
    const unit = text.charCodeAt(index);
    bits = Math.imul(bits ^ unit, 0x01000193);
    if (unit !== TAB && unit !== LINE_FEED) continue;
    bits = Math.imul(bits ^ (bits >>> 15), 0x2c1b3c6d);
    if (++fields === orderedBy) ordered = (Math.imul(ordered, 31) + bits) | 0;
    if (unit === TAB) continue;
    unordered = (unordered + bits) | 0;
    count++;
    bits = 1;
    fields = 0;
  }
  Object.assign(state, { count, unordered, ordered, bits, fields });
}
