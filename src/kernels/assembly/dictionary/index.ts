export { distinctByBitmap, distinctIntegers, orValues, rankCodes } from './integers';
export { groupByBucket, interleaveBuckets, writeBucket } from './buckets';
export { gatherStrings, measureGather } from './gather';
export {
  anchorBefore,
  decodeEntries,
  decodeSpan,
  openLeaf,
  setReaderMemory,
  unpackCodes,
} from './leaf-reader';
export { locateInLeaf } from './leaf-search';
export { setWriterOptions, startLeaves } from './leaf-writer';
export { mergeIntoLeaf } from './merge';
export { spliceIntoLeaf } from './splice';
export { collectCandidates, numberDistinct } from './dedupe';
export { appendStrings, classifyStrings, restorePlaces, scatterStrings, setSplitters } from './partition';
export { sortRecords } from './sort';
export { buildEncoder, compressStrings } from './symbols';
