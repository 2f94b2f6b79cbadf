export { lookUp8, lookUp16, widen8, widen16, widen32, widen64, findRanks } from './decode';
export { extent32, extent64, addToSlots32, addToSlots64, readSlots, fillSlots } from './slots';
export { addToCounts, addToSums, addToOneSum } from './aggregate';
export { countDigits, distribute } from './radix';
