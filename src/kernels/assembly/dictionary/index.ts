export { distinctIntegers, rankCodes } from './integers';
export { gatherStrings, measureGather } from './gather';
export { decodeEntries, decodeSpan, openLeaf, setReaderMemory, unpackCodes } from './leaf-reader';
export { locateInLeaf } from './leaf-search';
export { setWriterOptions, startLeaves } from './leaf-writer';
export { mergeIntoLeaf } from './merge';
export { collectCandidates, numberDistinct } from './dedupe';
export { sortRecords } from './sort';
export { buildEncoder, compressStrings } from './symbols';
