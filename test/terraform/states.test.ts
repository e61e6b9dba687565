// `terraform test`, from nothing, in each state that a pair passes through.
import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'uvu';
import { STAGES } from '../support/render.js';
import { Deployment } from './deployment.js';

const STANDBY_POOLS = ['digest', 'kafka', 'ingress', 'system'];
const ALL_POOLS = [...STANDBY_POOLS, 'ui', 'ingest'];
const rearmed = { dr: 'standby', generation: 2, recoverFrom: { site: 'secondary', generation: 1 } };

/** The values; the site to plan, with its pools and its number of buckets; the enabled answers; who has a function. */
const STATES = {
  standby: [STAGES.standby, 'secondary', STANDBY_POOLS, 1, ['dr-primary'], ['secondary']],
  'active, phase 1': [STAGES.phase1, 'secondary', ALL_POOLS, 1, ['dr-secondary'], []],
  'active, phase 2': [STAGES.phase2, 'secondary', ALL_POOLS, 1, ['dr-secondary'], []],
  'active on both sites': [{ secondary: { dr: 'active' } }, 'primary', ALL_POOLS, 1, ['dr-secondary'], []],
  fenced: [STAGES.fenced, 'secondary', STANDBY_POOLS, 1, ['dr-primary'], []],
  rearmed: [{ ...STAGES.phase2, primary: rearmed }, 'primary', STANDBY_POOLS, 2, ['dr-secondary'], ['primary']],
  none: [{ ...STAGES.none, primary: { dr: 'none', publicFqdn: 'old.example.com' } }, 'secondary', ALL_POOLS, 1, [], []],
} as const;

const deployment = await Deployment.start();

function terraformTest(target: string, expect: object) {
  const root = target === 'global' ? 'global' : 'site';
  for (const file of ['expect.tf', `${root}.tftest.hcl`]) {
    deployment.write(`infra/${root}/${file}`, readFileSync(join(import.meta.dirname, 'states', file), 'utf8'));
  }
  return deployment.terraform(
    target,
    'test',
    '-no-color',
    deployment.varFile(target),
    `-var=expect=${JSON.stringify(expect)}`,
  );
}

test.before(async () => {
  await deployment.apply('primary');
  await deployment.apply('secondary');
  deployment.goLive();
});
test.after(() => deployment.stop());

for (const [state, [values, site, pools, buckets, enabled, functions]] of Object.entries(STATES)) {
  test(`both roots hold what they should when the state is ${state}`, async () => {
    deployment.values = values;
    for (const result of [
      await terraformTest(site, { pools, buckets }),
      await terraformTest('global', { enabled, functions }),
    ]) {
      assert.match(result.stdout, /1 passed, 0 failed/, result.stdout + result.stderr);
    }
  });
}

test('a wrong expectation fails', async () => {
  deployment.values = STAGES.standby;
  const { ok, stderr } = await terraformTest('secondary', { pools: ALL_POOLS, buckets: 1 });
  assert.equal(ok, false);
  assert.match(stderr, /not those of this state/);
});

test.run();
