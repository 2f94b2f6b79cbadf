export { assignLocalIds, localIdScratchBytes } from './local-ids';
export { packBits, unpackBits } from './bit-packing';
export { packGaps, unpackGaps } from './rice';
