import './node/platform.js';

export { Database, type PreparedStatement } from './api/database.js';
export type { ExportOptions, ExportReport } from './api/export/options.js';
export type { Transaction } from './api/transaction.js';
export type {
  CancelOptions,
  CompactOptions,
  OpenOptions,
  QueryOptions,
  QueryProgress,
} from './api/options.js';
export type { Result, ResultColumn } from './api/result.js';
export { type ErrorCode, LexicolError } from './base/errors.js';
export type { LoadOptions, LoadProgress, LoadReport, LoadSource } from './load/options.js';
export type { StoreInfo } from './storage/info.js';
export type { VerifyReport } from './storage/verify.js';
