import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';

/** This package's own folder, whether it runs from source or from its bundle. */
export const PACKAGE_ROOT = dirname(createRequire(import.meta.url).resolve('logscale-dr/package.json'));

/** Messages name pages like docs/setup.md, and a project from `init` has no such folder. */
export const MANUAL = `The manual (docs/) is in ${join(PACKAGE_ROOT, 'docs')}`;
