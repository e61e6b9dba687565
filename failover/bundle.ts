// Builds what goes into the image, and names it. Only the build and the tests load this file.
import { createHash } from 'node:crypto';
import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { buildSync } from 'esbuild';
import { PACKAGE_ROOT } from '../project/package.js';

/** The image's whole build context. Comments and layout are dropped, so only a change in the code renames it. */
export function imageFiles(): Record<'Dockerfile' | 'failover.cjs', string> {
  const { outputFiles } = buildSync({
    absWorkingDir: PACKAGE_ROOT,
    entryPoints: ['failover/main.ts'],
    bundle: true,
    platform: 'node',
    target: 'node20',
    format: 'cjs',
    minifyWhitespace: true,
    lineLimit: 120,
    // Module paths are in the output, and must not depend on where node_modules really is.
    preserveSymlinks: true,
    write: false,
  });
  return {
    Dockerfile: readFileSync(join(PACKAGE_ROOT, 'failover/Dockerfile'), 'utf8').replaceAll('\r\n', '\n'),
    'failover.cjs': outputFiles.map((file) => file.text).join(''),
  };
}

export function bundleFailover(outDir: string): void {
  mkdirSync(outDir, { recursive: true });
  for (const [name, text] of Object.entries(imageFiles())) writeFileSync(join(outDir, name), text);
}

export function imageTag(files = imageFiles()): string {
  return `v-${createHash('sha256').update(JSON.stringify(files)).digest('hex').slice(0, 12)}`;
}

export function writeImageTag(): void {
  const note = '// Written by `npm run generate`: a hash of the failover bundle and its Dockerfile.';
  const text = `${note}\nexport const FAILOVER_IMAGE_TAG = '${imageTag()}';\n`;
  writeFileSync(join(PACKAGE_ROOT, 'model/failover-tag.ts'), text);
}
