// What the charts render for a failover, and the image that they name.
import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { isBuiltin } from 'node:module';
import { join } from 'node:path';
import { buildSync } from 'esbuild';
import { test } from 'uvu';
import { bundleFailover, imageTag } from '../../failover/bundle.js';
import { parseSettings } from '../../model/failover-settings.js';
import { FAILOVER_IMAGE_TAG } from '../../model/failover.js';
import { PACKAGE_ROOT } from '../../project/package.js';
import type { Changes } from '../support/env.js';
import { emptyFolder } from '../support/project.js';
import { renderWith, STAGES } from '../support/render.js';

const settingsWith = (changes: Changes) =>
  parseSettings(renderWith(changes).secondary.get('ConfigMap', 'failover-settings').data['settings.json']);

test('the committed tag is the hash of the image', () => {
  assert.equal(FAILOVER_IMAGE_TAG, imageTag(), 'Run npm run generate, then npm run synth.');
});

test('the bundle needs only Node, and holds no library but the FDK, no local path and no metadata address', () => {
  const folder = emptyFolder();
  bundleFailover(folder);
  const bundle = readFileSync(join(folder, 'failover.cjs'), 'utf8').replaceAll('\\\n', '');
  const matches = (pattern: RegExp) => [...new Set([...bundle.matchAll(pattern)].map(([, name]) => name))];
  assert.deepEqual(
    matches(/\brequire\(\s*"([^"]+)"/g).filter((name) => !isBuiltin(name)),
    [],
  );
  assert.deepEqual(matches(/node_modules\/((?:@[^/]+\/)?[^/]+)/g), ['@fnproject/fdk']);
  assert.ok(!bundle.includes(PACKAGE_ROOT) && !bundle.includes('169.254.'));
  assert.match(readFileSync(join(folder, 'Dockerfile'), 'utf8'), /^COPY failover.cjs /m);
});

test('synth loads nothing under failover/, and no Kubernetes client', () => {
  const options = {
    bundle: true,
    write: false,
    metafile: true,
    packages: 'external',
    platform: 'node',
    format: 'esm',
  } as const;
  const loaded = (command: string) => {
    const { metafile } = buildSync({
      ...options,
      absWorkingDir: PACKAGE_ROOT,
      entryPoints: [`scripts/commands/${command}.ts`],
    });
    const paths = Object.values(metafile.inputs).flatMap(({ imports }) => imports.map(({ path }) => path));
    return paths.filter((path) => /^failover\/|^@kubernetes\/|^@fnproject\//.test(path));
  };
  assert.deepEqual(loaded('synth'), []);
  assert.ok(loaded('status').length > 0);
});

test('only a standby has failover objects, and its Application takes them with it', () => {
  const { primary, secondary } = renderWith();
  for (const site of [primary, renderWith(STAGES.phase1).secondary, renderWith(STAGES.fenced).secondary]) {
    assert.deepEqual(
      site.all.filter(({ metadata }) => metadata.name.startsWith('failover')),
      [],
    );
  }
  assert.match(secondary.get('Application', 'failover').metadata.finalizers[0], /^resources-finalizer\.argocd/);
  const [container] = secondary.get('Deployment', 'failover-watcher').spec.template.spec.containers;
  assert.equal(container.image, `us-chicago-1.ocir.io/examplenamespace/dr-secondary/failover:${FAILOVER_IMAGE_TAG}`);
});

test('taking a trigger out removes the watcher and tells the function, and each generation has its own empty record', () => {
  const changes = { secondary: { generation: 2, failover: { triggers: [] } } };
  const { secondary } = renderWith(changes);
  assert.equal(secondary.find('Deployment', 'failover-watcher'), undefined);
  assert.equal(secondary.get('ConfigMap', 'failover-progress-g2').data, undefined);
  const { triggers, bucket, objects } = settingsWith(changes);
  assert.deepEqual(
    [triggers, bucket.name, objects.progress],
    [[], 'dr-secondary-logscale-data-g2', 'failover-progress-g2'],
  );
});

test('across regions it checks the bucket that LogScale will read, and its witnesses are in neither region', () => {
  const settings = settingsWith({ primary: { region: 'us-ashburn-1' }, secondary: { recoverFrom: { replica: true } } });
  assert.deepEqual(settings.recoveryBucket, { name: 'dr-primary-logscale-data-replica', region: 'us-chicago-1' });
  assert.deepEqual(settings.witnessRegions, ['eu-frankfurt-1', 'us-phoenix-1']);
  assert.deepEqual(settings.triggers, ['watcher']);
});

test.run();
