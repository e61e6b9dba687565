// The app that `cdk8s synth` runs. The cdk8s CLI empties its output folder before it starts us, so cdk8s.yaml gives it
// a scratch folder: dist/ is replaced by `synth` alone, and only when all is well.
import { cpSync } from 'node:fs';
import { resolve } from 'node:path';
import { main } from './main.js';

// With --stdout, the CLI's standard output is the manifests.
console.log = console.error;

process.exitCode = await main(['synth']);
const copy = process.env.CDK8S_OUTDIR;
if (process.exitCode === 0 && copy && resolve(copy) !== resolve('dist')) cpSync('dist', copy, { recursive: true });
