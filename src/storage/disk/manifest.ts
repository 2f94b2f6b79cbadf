// The manifest's body, in MessagePack. docs/format.md describes each field. A table's segments and bulk ids
// are not in it but in pages (pages.ts), so its size hardly grows with the store's.
import { decode, encode } from '@msgpack/msgpack';
import type { ColumnInfo, IndexInfo, UniqueKey, ViewInfo } from '../catalog.js';
import type { PackedBlock } from '../block.js';
import { type BlockRecord, blockFrom, blockRecord, bulkIdPages, readPages, segmentPages } from './pages.js';
import type { Packs } from './packs.js';
import type { StoredDictionary, StoredTable, StoreState } from '../state.js';
import { withSegments } from '../state.js';
import { assert } from '../../base/errors.js';

interface TableRecord {
  readonly name: string;
  readonly columns: readonly ColumnInfo[];
  readonly uniqueKeys?: readonly UniqueKey[];
  readonly indexes?: readonly IndexInfo[];
  readonly bulkCount: number;
  readonly segmentPages: readonly BlockRecord[];
  readonly bulkIdPages: readonly BlockRecord[];
}

type NumberedBlock = readonly [number, BlockRecord];

interface DictionaryRecord extends Omit<
  StoredDictionary,
  'base' | 'deltas' | 'history' | 'unsaved' | 'index'
> {
  /** Absent for the prefix tree. */
  readonly index?: StoredDictionary['index'];
  readonly base: NumberedBlock;
  readonly deltas: readonly NumberedBlock[];
  readonly history: readonly NumberedBlock[];
}

export interface Manifest {
  /** Random. Tells a store from another that has taken its place. */
  readonly storeId: string;
  readonly nextId: number;
  readonly packs: readonly (readonly [packId: number, byteLength: number])[];
  readonly tables: readonly TableRecord[];
  readonly dictionaries: readonly DictionaryRecord[];
  readonly views: readonly ViewInfo[];
}

function tableRecord(table: StoredTable): TableRecord {
  return {
    name: table.name,
    columns: table.columns,
    uniqueKeys: table.uniqueKeys,
    indexes: table.indexes,
    bulkCount: table.bulkCount,
    segmentPages: table.segmentPages.map((page) => blockRecord(page.block)),
    bulkIdPages: table.bulkIdPages.map((page) => blockRecord(page.block)),
  };
}

function dictionaryRecord({ base, deltas, history, unsaved, ...fields }: StoredDictionary): DictionaryRecord {
  assert(base && !unsaved, 'a committed dictionary is saved');
  return {
    ...fields,
    index: fields.index === 'prefix-tree' ? undefined : fields.index,
    base: [base.version, blockRecord(base.block)],
    deltas: deltas.map(({ version, block }) => [version, blockRecord(block)]),
    history: history.map(({ epoch, block }) => [epoch, blockRecord(block)]),
  };
}

/** The state's pages must be up to date. */
export function manifestOf(
  state: StoreState,
  head: Pick<Manifest, 'storeId' | 'nextId' | 'packs'>,
): Manifest {
  return {
    ...head,
    tables: state.tables.map(tableRecord),
    dictionaries: state.dictionaries.map(dictionaryRecord),
    views: state.views,
  };
}

export function encodeManifest(manifest: Manifest): Uint8Array {
  return encode(manifest, { ignoreUndefined: true });
}

/** The bytes must have passed their checksum. */
export function decodeManifest(body: Uint8Array): Manifest {
  return decode(body) as Manifest;
}

function dictionaryFrom(record: DictionaryRecord): StoredDictionary {
  const versioned = ([version, block]: NumberedBlock): { version: number; block: PackedBlock } => ({
    version,
    block: blockFrom(block),
  });
  return {
    ...record,
    index: record.index ?? 'prefix-tree',
    base: versioned(record.base),
    deltas: record.deltas.map(versioned),
    history: record.history.map(([epoch, block]) => ({ epoch, block: blockFrom(block) })),
  };
}

/** Reads the manifest's pages, except those that an `earlier` state of the store has too. */
export async function readState(manifest: Manifest, packs: Packs, earlier: StoreState): Promise<StoreState> {
  const readSegments = readPages(
    packs,
    segmentPages,
    earlier.tables.flatMap((table) => table.segmentPages),
  );
  const readBulkIds = readPages(
    packs,
    bulkIdPages,
    earlier.tables.flatMap((table) => table.bulkIdPages),
  );
  const tables = await Promise.all(
    manifest.tables.map(async (record) => {
      const [segments, bulkIds] = await Promise.all([
        readSegments(record.segmentPages),
        readBulkIds(record.bulkIdPages),
      ]);
      const table = {
        ...record,
        rowCount: 0,
        segments: [],
        segmentPages: segments,
        bulkIds: bulkIds.flatMap((page) => page.items),
        bulkIdPages: bulkIds,
      };
      return withSegments(
        table,
        segments.flatMap((page) => page.items),
      );
    }),
  );
  return { tables, dictionaries: manifest.dictionaries.map(dictionaryFrom), views: manifest.views };
}
