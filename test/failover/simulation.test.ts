import assert from 'node:assert/strict';
import { test } from 'uvu';
import { runAll } from './simulation/clock.js';
import { simulate, startRun } from './simulation/run.js';

const RUNS = Number(process.env.SIMULATION_RUNS ?? 10_000);

test(`in ${RUNS} seeded runs no rule is broken, and every lasting outage that can end failed over does`, async () => {
  const endings: Record<string, number> = {};
  let kills = 0;
  for await (const run of simulate(RUNS)) {
    assert.deepEqual(run.broken, [], `seed ${run.seed} broke: ${run.broken.join('; ')}`);
    endings[run.ending] = (endings[run.ending] ?? 0) + 1;
    kills += run.kills;
  }
  if (process.env.SIMULATION_RUNS) console.log(endings, { kills });

  // The runs must reach the hard cases, and must not get by on their excuses.
  assert.ok(kills > RUNS);
  assert.ok(endings['failed over'] > RUNS * 0.6);
  for (const ending of [
    'spent by the peer',
    'spent by a person',
    'moved back by hand',
    'triggers removed',
    'not armed',
  ]) {
    assert.ok(endings[ending] > RUNS / 100, ending);
  }
});

test('a cut that heals during the last probe of the hold-off is not blamed on the peer', async () => {
  const run = startRun(55_618);
  assert.equal(run.model.scenario.cutOff.length, 1);
  await runAll([run]);
  assert.equal(run.model.claimedAt, Infinity);
});

test('a seed always gives the same run, whatever runs beside it', async () => {
  const [together, apart] = [[], []] as unknown[][];
  for await (const run of simulate(40, {}, 40)) together.push(run);
  for await (const run of simulate(40, {}, 7)) apart.push(run);
  assert.deepEqual(apart, together);
});

test.run();
