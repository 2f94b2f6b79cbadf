// What a worker thread runs. Every task that is given to a pool must be listed here.
import { spreadCodes } from '../dictionary/parallel/allocate.js';
import { collectMissing, lookUpRange } from '../dictionary/parallel/look-up.js';
import { mergePart } from '../dictionary/parallel/merge-parts.js';
import { completeRange, ungroupChunk } from '../dictionary/parallel/row-codes.js';
import { splitChunk } from '../dictionary/parallel/split.js';
import { parsePiece } from '../formats/csv/parse-piece.js';
import { encodeSegmentColumn } from '../storage/change/encode-rows.js';
import './kernel-host.js';
import { serveTasks } from './serve-tasks.js';

serveTasks(
  [
    parsePiece,
    splitChunk,
    lookUpRange,
    collectMissing,
    spreadCodes,
    mergePart,
    completeRange,
    ungroupChunk,
    encodeSegmentColumn,
  ],
  async () => (await import('../execute/tasks.js')).QUERY_TASKS,
);
