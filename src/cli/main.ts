#!/usr/bin/env node
// The `lexicol` command. A command's file declares its arguments, and imports the engine only when it runs.
import { createRequire } from 'node:module';
import { Command, CommanderError } from 'commander';
import { addBackupCommand } from './backup.js';
import { addBenchCommand } from './bench.js';
import { addCompactCommand } from './compact.js';
import { addExportCommand } from './export.js';
import { addInfoCommand } from './info.js';
import { addLoadCommand } from './load.js';
import { addQueryCommand } from './query.js';
import { addShellCommand } from './shell.js';
import { reportError, watchStreams } from './terminal.js';
import { addVerifyCommand } from './verify.js';

const COMMANDS = [
  addLoadCommand,
  addQueryCommand,
  addShellCommand,
  addExportCommand,
  addInfoCommand,
  addVerifyCommand,
  addCompactCommand,
  addBackupCommand,
  addBenchCommand,
];
const WRONG_USAGE = 2;

const { description, version } = createRequire(import.meta.url)('../../package.json') as {
  description: string;
  version: string;
};
const program = new Command('lexicol').description(description).version(version).exitOverride();
for (const addCommand of COMMANDS) addCommand(program);
for (const command of program.commands) {
  command.showHelpAfterError(`Usage: lexicol ${command.name()} ${command.usage()}`);
}

watchStreams();
try {
  await program.parseAsync();
} catch (error) {
  // Commander has already printed its message.
  if (error instanceof CommanderError) process.exitCode = error.exitCode === 0 ? 0 : WRONG_USAGE;
  else reportError(error);
}
