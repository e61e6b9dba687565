// Builds lib/, which is what the npm package ships.
import { execFileSync } from 'node:child_process';
import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { bundleFailover } from '../failover/bundle.js';
import { PACKAGE_ROOT } from '../project/package.js';
import { bundlePackage } from './bundle.js';

const lib = join(PACKAGE_ROOT, 'lib');
rmSync(lib, { recursive: true, force: true });
await bundlePackage(lib);
bundleFailover(join(lib, 'failover'));

const tsc = join(PACKAGE_ROOT, 'node_modules/typescript/bin/tsc');
execFileSync(process.execPath, [tsc, '--project', 'tools/tsconfig.types.json'], {
  cwd: PACKAGE_ROOT,
  stdio: 'inherit',
});
