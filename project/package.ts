import { createRequire } from 'node:module';
import { dirname } from 'node:path';

/** This package's own folder, whether it runs from source or from its bundle. */
export const PACKAGE_ROOT = dirname(createRequire(import.meta.url).resolve('logscale-dr/package.json'));
