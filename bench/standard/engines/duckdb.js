import fs from 'node:fs';
import { DuckDBInstance } from '@duckdb/node-api';
import { remove } from '../measure.js';
import { literal } from '../queries.js';
import { writtenLines } from './written-lines.js';

/** An ENUM cannot grow, so its values are gathered from all files beforehand, in order. */
async function createEnums(connection, { bulks, dimension }) {
  const values = (column, files) =>
    `enum (select distinct ${column} from read_csv([${files.map(literal)}]) order by 1)`;
  await connection.run(`
    create type pkg as ${values('pkg', [dimension])};
    create type region as ${values('region', bulks)};
    create table f (pkg pkg, region region, n bigint);
    create table d (pkg pkg, tier bigint)`);
}

/** `mode` is 'file', 'memory', or 'enum' for in memory with the text columns as ENUMs. */
export async function openDuckDb(mode, { store, threads, workload }) {
  remove(store);
  const instance = await DuckDBInstance.create(mode === 'file' ? store : ':memory:', {
    threads: String(threads),
  });
  const connection = await instance.connect();
  if (mode === 'enum') await createEnums(connection, workload);
  return {
    async load(table, files) {
      for (const [index, file] of files.entries()) {
        const target = index > 0 || mode === 'enum' ? `insert into ${table}` : `create table ${table} as`;
        await connection.run(`${target} select * from read_csv($1)`, [file]);
      }
      // Moves the write-ahead log into the file. In memory it would compress the tables, which slows their filters.
      if (mode === 'file') await connection.run('checkpoint');
    },
    run: (query, round) => connection.run(query.sql(round)),
    rows: (result) => result.getRows(),
    lines: (query, round) =>
      writtenLines(store, (file) =>
        connection.run(`copy (${query.sql(round)}) to ${literal(file)} (header false, sep '\t', quote '')`),
      ),
    async bytes() {
      if (mode === 'file') return { stored: fs.statSync(store).size };
      const reader = await connection.runAndReadAll(
        "select sum(memory_usage_bytes) from duckdb_memory() where tag in ('IN_MEMORY_TABLE', 'BASE_TABLE')",
      );
      return { memory: Number(reader.getRows()[0][0]) };
    },
    close() {
      connection.closeSync();
      instance.closeSync();
      remove(store);
    },
  };
}
