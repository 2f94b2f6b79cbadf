// The engines, behind one interface. Each is opened with `{ store, threads, workload }`, where `store` is a path
// that it may use, and has:
//
//   load(table, files)  one bulk for each CSV file
//   run(query, round)   ends when the whole answer is held in the engine's own columns
//   rows(answer)        that answer as arrays of JavaScript values
//   lines(query, round) runs a query with a large answer, and yields it as the text that `digest` reads
//   close()
//
// Lexicol and native DuckDB also have `bytes()`. A peer's library is imported only when the peer is opened.
export const ENGINES = {
  lexicol: async (options) => (await import('./lexicol.js')).openLexicol(options),
  memory: async (options) => (await import('./duckdb.js')).openDuckDb('memory', options),
  file: async (options) => (await import('./duckdb.js')).openDuckDb('file', options),
  enum: async (options) => (await import('./duckdb.js')).openDuckDb('enum', options),
  polars: async (options) => (await import('./polars.js')).openPolars(options),
  wasm: async (options) => (await import('./duckdb-wasm.js')).openDuckDbWasm(options),
  arquero: async (options) => (await import('./arquero.js')).openArquero(options),
};
