export { markRange8, markRange16, markRange32, markRangeDouble, markListed8, markListed16 } from './mark';
export { listCodes } from './list-codes';
export { sumByLocalId, sumMarked } from './totals';
export { repeatRuns, unfoldBytes } from '../packing/expand';
export { spreadRuns } from './runs';
export { andBits, andNotBits, orBits, countBits, listBits } from './bits';
