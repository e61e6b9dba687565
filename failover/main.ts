// The image's entry point: the function with no argument, and the watcher with `watch`.
import fdk from '@fnproject/fdk';
import { reasonOf } from '../model/problem.js';
import { handleAlarm } from './function.js';
import { logLine } from './log.js';
import { watch } from './watcher.js';

// As a container's first process, Node has no default handler. It is safe to stop at any point.
process.on('SIGTERM', () => process.exit(0));

const [mode] = process.argv.slice(2);
if (mode === undefined) {
  fdk.handle((text, { deadline }) => handleAlarm(text, deadline, process.env), { inputMode: 'string' });
} else if (mode === 'watch') {
  watch(process.env).catch((thrown: unknown) => {
    logLine({ level: 'error', reason: 'cannot-start', message: reasonOf(thrown) });
    process.exit(1);
  });
} else {
  console.error(`'${mode}' is not a mode. Give no argument for the OCI Function, or watch for the watcher.`);
  process.exitCode = 2;
}
