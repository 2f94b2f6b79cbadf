// What a worker thread runs. Every task that is given to a pool must be listed here.
import { collectMissing, lookUpRange } from '../dictionary/parallel/look-up.js';
import { mergePart } from '../dictionary/parallel/merge-parts.js';
import { splitChunk } from '../dictionary/parallel/split.js';
import './kernel-files.js';
import { serveTasks } from './serve-tasks.js';

serveTasks([splitChunk, lookUpRange, collectMissing, mergePart]);
