export { markRange8, markRange16, markRange32, markRangeDouble, markListed8, markListed16 } from './mark';
export { andBits, andNotBits, orBits, countBits, listBits } from './bits';
