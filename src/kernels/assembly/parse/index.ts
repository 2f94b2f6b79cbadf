export { findRecordsEnd, gatherColumn, scanRecord, scanRows, setDialect } from './csv';
export { readBooleans, readMoments, readNumbers } from './read-cells';
export { findInvalidUtf8 } from './utf8';
