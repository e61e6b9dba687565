import assert from 'node:assert/strict';
import fc from 'fast-check';
import { test } from 'uvu';
import type { EnvFiles } from '../../model/env-files.js';
import { InputError } from '../../model/problem.js';
import { render, type Rendering } from '../../project/render.js';
import { prepareStep, type StepRequest } from '../../project/step.js';
import { envWith, type Changes } from '../support/env.js';
import { committedOf } from './support.js';

const SITES = ['primary', 'secondary'];
const REQUESTS = SITES.flatMap((site): StepRequest[] => [
  { command: 'promote', site },
  { command: 'promote', site, keepPeer: true },
  { command: 'fence', site },
  { command: 'rearm', site },
]);

const STARTS: Changes[] = [
  {},
  { secondary: { region: 'us-ashburn-1', generation: 3, recoverFrom: { replica: true, replaceBucket: 'a/b' } } },
  {
    common: { kafka: { bootstrapServers: 'kafka.example.com:9093' }, logscale: { topology: 'basic' } },
    secondary: { kafka: { topicPrefix: 'standby-' } },
  },
];

interface State {
  env: EnvFiles;
  rendering: Rendering;
}

/** Walks share their first steps, so each step from each state is rendered once. */
const taken = new Map<string, State | undefined>();

function take({ env, rendering }: State, request: StepRequest) {
  const key = JSON.stringify([request, [...env.values()].map(String)]);
  if (!taken.has(key)) {
    try {
      const step = prepareStep(request, env, committedOf(env, rendering));
      // With both sites fenced, a walk may rearm the wrong one. No other step is ever dangerous.
      assert.deepEqual(
        step.plan.dangers.filter(({ id }) => id !== 'stale-data'),
        [],
      );
      taken.set(key, step);
    } catch (thrown) {
      assert.ok(thrown instanceof InputError && /does not apply|still a standby/.test(thrown.message), thrown as Error);
      taken.set(key, undefined);
    }
  }
  return taken.get(key);
}

/** Read from the manifest, with none of the plan's own idea of what restarts a pod. */
function observe({ rendering }: State, name: string) {
  const { site, objects } = rendering.sites.find((one) => one.site.name === name)!;
  const spec: any = objects.find(({ manifest }) => manifest.kind === 'HumioCluster')?.manifest.spec;
  if (!spec) return undefined;
  const { nodeCount, nodePools, targetReplicationFactor, updateStrategy, ...inputs } = spec;
  const variable = (wanted: string) => spec.commonEnvironmentVariables.find(({ name }: any) => name === wanted)?.value;
  const topics = `${variable('KAFKA_BOOTSTRAP_SERVERS')} ${variable('HUMIO_KAFKA_TOPIC_PREFIX')}`;
  return { role: site.role, inputs, storage: [variable('S3_STORAGE_BUCKET'), topics] };
}

test("no sequence of steps changes a serving digest pool's pod inputs, or gives a standby used storage", () => {
  const starts = STARTS.map((changes) => ({ env: envWith(changes), rendering: render(envWith(changes)) }));
  const seen = { promotions: 0, rearms: 0 };
  const orders = fc.array(fc.shuffledSubarray(REQUESTS, { minLength: REQUESTS.length }), {
    minLength: 8,
    maxLength: 8,
  });

  const walk = fc.property(fc.constantFrom(...starts), orders, (start, choices) => {
    let state: State = start;
    const used = new Set(SITES.flatMap((site) => observe(state, site)!.storage));
    for (const requests of choices) {
      const next = requests.reduce<State | undefined>((found, request) => found ?? take(state, request), undefined);
      assert.ok(next, 'no step applies');
      for (const site of SITES) {
        const [before, after] = [observe(state, site), observe(next, site)];
        if (before && after?.role === 'active') assert.deepEqual(after.inputs, before.inputs);
        if (before?.role === 'standby' && after?.role === 'active') seen.promotions++;
        if (after?.role === 'standby' && before?.role !== 'standby') {
          for (const storage of after.storage) assert.ok(!used.has(storage), `${storage} was used before`);
          seen.rearms++;
        }
        for (const storage of after?.storage ?? []) used.add(storage);
      }
      state = next;
    }
  });
  fc.assert(walk, { seed: 1, numRuns: 10, endOnFailure: true });
  assert.ok(seen.promotions >= 10 && seen.rearms >= 10, JSON.stringify(seen));
});

test.run();
