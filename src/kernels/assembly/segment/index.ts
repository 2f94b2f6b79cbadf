export { assignLocalIds, localIdScratchBytes } from './local-ids';
export { repeatRuns, unfoldBytes } from '../packing/expand';
export { unpackBits } from './unpack';
export { ascends, foldBytes, greatestValue, narrowToBytes, packBits } from './bit-packing';
export { measureRange, narrowOffsets } from './frame-of-reference';
export { countSteps, scaleDecimals } from './scales';
export { findRuns } from './runs';
export { packGaps, unpackGaps } from './rice';
