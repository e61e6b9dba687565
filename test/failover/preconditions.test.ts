// Each is run as a pull request would run it: the working tree may be ahead of the clusters.
import assert from 'node:assert/strict';
import { envWith, type Changes } from '../support/env.js';
import { STAGES } from '../support/render.js';
import { putPod, worldSuite, type World } from './world.js';

const test = worldSuite('preconditions', { secure: false });

async function result(world: World, site: string, id: string, ...more: string[]) {
  const { code, stdout } = await world.run('status', site, '--require', id, '--format=json', ...more);
  const [check] = JSON.parse(stdout).checks;
  assert.equal(code, check.result === 'ok' ? 0 : 1);
  return check.result;
}

function checkOut({ project }: World, changes: Changes) {
  for (const [file, bytes] of envWith(changes)) project.write(file, bytes);
}

test('recovered needs both a ready pod and the name, and not the dead peer', async (world) => {
  checkOut(world, STAGES.phase1);
  world.primary.inject(/./, 'drop');
  world.oci.enable('dr-secondary');
  assert.equal(await result(world, 'secondary', 'recovered'), 'fail');
  world.pod();
  assert.equal(await result(world, 'secondary', 'recovered'), 'ok');
  world.oci.enable('dr-primary');
  assert.equal(await result(world, 'secondary', 'recovered'), 'fail');
  world.oci.inject(/steeringPolicies/, 404);
  assert.equal(await result(world, 'secondary', 'recovered'), 'unknown');
});

test('pools-ready fails on a recovered standby that phase 1 has not reached', async (world) => {
  checkOut(world, STAGES.phase2);
  world.pod();
  assert.equal(await result(world, 'secondary', 'pools-ready'), 'fail');
});

test(
  'pools-ready needs every UI and ingest pod',
  async (world) => {
    checkOut(world, STAGES.phase2);
    assert.equal(await result(world, 'secondary', 'pools-ready'), 'ok');
    putPod(world.api, 'dr-secondary', { pool: 'dr-secondary-ingest-only', ready: false });
    assert.equal(await result(world, 'secondary', 'pools-ready'), 'fail');
  },
  STAGES.phase1,
);

test(
  'fenced needs the pods gone and the operator at 0',
  async (world) => {
    checkOut(world, { secondary: { generation: 2 } });
    assert.equal(await result(world, 'secondary', 'fenced'), 'ok');
    world.scale(1);
    assert.equal(await result(world, 'secondary', 'fenced'), 'fail');
    world.scale(0);
    putPod(world.api, 'dr-secondary', { more: { metadata: { deletionTimestamp: new Date().toISOString() } } });
    assert.equal(await result(world, 'secondary', 'fenced'), 'fail');
  },
  STAGES.fenced,
);

test('a fence that Argo CD skipped is caught, and so is a context that reaches the other cluster', async (world) => {
  assert.equal(await result(world, 'secondary', 'fenced'), 'fail');
  assert.equal(await result(world, 'primary', 'fenced', '--context=primary=dr-secondary'), 'unknown');
});

test('handover holds for a dead or living site with a ready standby, and not with a spent one', async (world) => {
  checkOut(world, { primary: { dr: 'fenced' } });
  assert.equal(await result(world, 'primary', 'handover'), 'ok');
  world.primary.inject(/./, 'drop');
  assert.equal(await result(world, 'primary', 'handover'), 'ok');
  world.scale(1);
  world.pod();
  assert.equal(await result(world, 'primary', 'handover'), 'fail');
  world.oci.enable('dr-secondary');
  assert.equal(await result(world, 'primary', 'handover'), 'ok');
});

test('a standby may be fenced only while its peer serves the name', async (world) => {
  checkOut(world, STAGES.fenced);
  assert.equal(await result(world, 'secondary', 'handover'), 'ok');
  world.oci.enable('dr-secondary');
  assert.equal(await result(world, 'secondary', 'handover'), 'fail');
});

test('one-writer needs to see that the peer has no pod', async (world) => {
  world.pod();
  assert.equal(await result(world, 'secondary', 'one-writer'), 'fail');
  world.primary.remove('Pod');
  assert.equal(await result(world, 'secondary', 'one-writer'), 'ok');
  world.primary.inject(/./, 'drop');
  assert.equal(await result(world, 'secondary', 'one-writer'), 'unknown');
});

test('unstarted fails once the operator or a pod has started', async (world) => {
  assert.equal(await result(world, 'secondary', 'unstarted'), 'ok');
  world.scale(1);
  assert.equal(await result(world, 'secondary', 'unstarted'), 'fail');
  world.scale(0);
  world.pod(false);
  assert.equal(await result(world, 'secondary', 'unstarted'), 'fail');
});

test.run();
