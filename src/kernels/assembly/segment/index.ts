export { assignLocalIds, localIdScratchBytes } from './local-ids';
export { packBits, unpackBits, widestValue } from './bit-packing';
export { measureRange, narrowOffsets } from './frame-of-reference';
export { packGaps, unpackGaps } from './rice';
