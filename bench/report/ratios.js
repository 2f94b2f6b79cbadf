/** The time that Lexicol's is held against: that of DuckDB's faster mode or, for a load, of its durable one. */
export function duckDbMs({ id, ms }) {
  return id === 'load' ? ms.file : Math.min(ms.memory ?? Infinity, ms.file ?? Infinity);
}

export function timesFaster(work) {
  return duckDbMs(work) / work.ms.lexicol;
}

export function geometricMean(values) {
  return Math.exp(values.reduce((sum, value) => sum + Math.log(value), 0) / values.length);
}

/** Three digits, but whole numbers from 100 on. */
export function figure(value) {
  return value >= 99.95 ? Math.round(value).toLocaleString('en') : value.toFixed(value >= 9.995 ? 1 : 2);
}
