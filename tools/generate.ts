// Rewrites every committed file that is derived from source, except dist/.
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { writeImageTag } from '../failover/bundle.js';
import { PACKAGE_ROOT } from '../project/package.js';
import { writeImports } from './imports.js';
import { editorSchema, referencePage } from './values-reference.js';

writeImports();
writeFileSync(join(PACKAGE_ROOT, 'values.schema.json'), editorSchema());
writeFileSync(join(PACKAGE_ROOT, 'docs/values-reference.md'), referencePage());
writeImageTag();
