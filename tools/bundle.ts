import { join } from 'node:path';
import { build, type BuildOptions, type Plugin } from 'esbuild';
import { PACKAGE_ROOT } from '../project/package.js';

const COMMON: BuildOptions = {
  absWorkingDir: PACKAGE_ROOT,
  bundle: true,
  format: 'esm',
  platform: 'node',
  target: 'node20.19',
  logLevel: 'warning',
};

/** Loaded on demand, and some read files beside themselves, so they stay in node_modules. */
const ON_DEMAND = ['@cdktn/hcl2json', '@kubernetes/client-node', 'csv-parse', 'tsx'];

/** The charts use only cdk8s-plus' `k8s` classes, so the rest of it need not be parsed at every start. */
const onlyK8sClasses: Plugin = {
  name: 'only-k8s-classes',
  setup(bundler) {
    bundler.onLoad({ filter: /cdk8s-plus-28[\\/]lib[\\/]index\.js$/ }, () => ({
      contents: "export * as k8s from './imports/k8s.js';",
    }));
  },
};

/**
 * The command has the libraries that `synth` needs inside it, because loading their several hundred files takes longer
 * than rendering. It is split, so that each command loads only what it uses. The API shares the user's own cdk8s.
 */
export async function bundlePackage(outdir: string): Promise<void> {
  await build({
    ...COMMON,
    entryPoints: { cli: 'scripts/cli.ts' },
    outdir,
    chunkNames: 'chunks/[name]-[hash]',
    splitting: true,
    minifyWhitespace: true,
    external: ON_DEMAND,
    plugins: [onlyK8sClasses],
    // The bundled CommonJS libraries require Node's own modules.
    banner: {
      js: "import { createRequire as makeRequire } from 'node:module'; const require = makeRequire(import.meta.url);",
    },
  });
  await build({ ...COMMON, entryPoints: ['index.ts'], outfile: join(outdir, 'index.js'), packages: 'external' });
}
