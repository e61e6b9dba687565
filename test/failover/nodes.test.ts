import assert from 'node:assert/strict';
import { envWith } from '../support/env.js';
import { putNode, readiness, worldSuite, type World } from './world.js';

const test = worldSuite('nodes', { secure: false });

async function check(world: World, id: string, ...args: string[]) {
  const { code, stdout } = await world.run('status', 'secondary', '--format', 'json', ...args);
  return { code, ...JSON.parse(stdout).checks.find((one: any) => one.id === id) };
}

test('a standby whose pod has outgrown its nodes is not ready', async (world) => {
  world.setProgress({ peerSeenAt: new Date().toISOString() });
  assert.equal((await check(world, 'room')).code, 0);
  world.api.put({
    kind: 'HumioCluster',
    metadata: { name: 'dr-secondary' },
    spec: { resources: { requests: { memory: '150Gi' } } },
  });
  const { code, detail } = await check(world, 'room');
  assert.equal(code, 1);
  assert.match(detail, /No ready digest node holds its pod \(6 CPUs, 150 GiB\)/);
});

test('cordoned and unready nodes hold nothing', async (world) => {
  const changes = [{ spec: { unschedulable: true } }, { status: readiness(false) }, { status: readiness(false) }];
  for (const [id, change] of changes.entries())
    world.api.put({ kind: 'Node', metadata: { name: `logscale-digest-${id}` }, ...change });
  assert.match((await check(world, 'room')).detail, /No ready digest node/);
});

test("nodes-fit holds only once every node has the branch's shape", async (world) => {
  const bigger = envWith({ common: { logscale: { pools: { digest: { diskGi: 9000 } } } } });
  world.project.write('env/common.yaml', bigger.get('env/common.yaml')!);
  const codes = [];
  for (let id = 0; id < 3; id++) {
    putNode(world.api, { label: 'logscale-digest', ocpus: 16, memoryGb: 192 }, id);
    codes.push((await check(world, 'nodes-fit', '--require', 'nodes-fit')).code);
  }
  assert.deepEqual(codes, [1, 1, 0]);
});

test.run();
