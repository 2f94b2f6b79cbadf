export { findRecordsEnd, gatherColumn, scanRecord, scanRows, setDialect } from './csv';
export { unpackByteArrays } from './byte-arrays';
export { scanLikeRows } from './json';
export { readBooleans, readMoments, readNumbers } from './read-cells';
export { findInvalidUtf8 } from './utf8';
