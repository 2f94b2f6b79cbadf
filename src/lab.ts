// The entry point of `lexicol/lab`.
import './node/kernel-host.js';

export { type ErrorCode, LexicolError } from './base/errors.js';
export type { Contender, EncodedBulk, Structure } from './lab/contender.js';
export type { ExperimentName, LabOptions } from './lab/options.js';
export { renderHtml } from './lab/report/html.js';
export { renderText } from './lab/report/text.js';
export type { LabResults, LabTable, Measurement } from './lab/results.js';
export { runLab } from './lab/run-lab.js';
export { generateStrings, type GeneratorOptions } from './lab/workload/generator.js';
