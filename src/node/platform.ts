// Importing this file gives the engine Node's file system and worker threads.
import { AsyncLocalStorage } from 'node:async_hooks';
import { setPlatform } from '../api/platform.js';
import { setParserStart } from '../sql/parse.js';
import { openDirectory } from './directory.js';
import { nodeInputHost } from './input-host.js';
import './kernel-host.js';
import { nodeOutputHost } from './output-host.js';
import { startParserLibrary } from './parser-library.js';
import { WorkerPool } from './worker-pool.js';

setParserStart(startParserLibrary);
setPlatform({
  openDirectory,
  inputs: nodeInputHost,
  outputs: nodeOutputHost,
  newCallContext: () => new AsyncLocalStorage<object>(),
  newThreadPool: (count) => new WorkerPool(count),
});
