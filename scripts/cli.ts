#!/usr/bin/env node
import { main } from './main.js';

// A reader such as `head` may close the pipe early, which is not a fault of ours.
process.stdout.on('error', (fault: NodeJS.ErrnoException) => {
  if (fault.code !== 'EPIPE') throw fault;
});

process.exitCode = await main(process.argv.slice(2));
