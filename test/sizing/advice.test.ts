import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import fc from 'fast-check';
import { test } from 'uvu';
import { FIGURES, SIZES } from '../../model/sizes.js';
import { advise, daysHeld, HIGHEST_PERCENT } from '../../sizing/disks.js';
import { QUERIES } from '../../sizing/queries.js';
import type { Changes } from '../support/env.js';
import { Project } from '../support/project.js';

const fixture = (name: string) => fileURLToPath(new URL(`fixtures/${name}`, import.meta.url));
const run = (changes: Changes, file: string, ...args: string[]) =>
  Project.with(changes).run('disk-threshold', fixture(file), ...args);

test('with no file it prints the queries that the manual has, outside a project too', async () => {
  const { code, stdout } = await new Project().run('disk-threshold');
  const manual = readFileSync(new URL('../../docs/disk-threshold.md', import.meta.url), 'utf8');
  assert.equal(code, 0);
  for (const { text } of QUERIES) {
    assert.ok(stdout.includes(text.join('\n  ')));
    assert.ok(manual.includes(text.join('\n')));
  }
});

test('the chart puts a search that ends on a bound under that bound', async () => {
  const { stdout } = await new Project().run('disk-threshold', fixture('relative.csv'));
  assert.match(stdout, /up to 1 hour +█{12} +18\.0% +18\.0%\n +up to 1 day +█{36} +52\.0% +70\.0%/);
  assert.match(stdout, /up to 365 days +█ +1\.2% +100\.0%\n\nNext/);
});

test('it shows what the disks hold, what a standby fetches, and the percentage that serves the target', async () => {
  const { stdout } = await run({}, 'relative.csv', '--daily', '63GiB');
  assert.match(stdout, /primary.*\n +3 pods × 1,500 GiB × 80% ÷ \(63 GiB a day × 2 copies\) = 28\.6 days\n.* 85\.0% /);
  assert.match(stdout, /failover to secondary[^]*30 days × 63 GiB = 1,890 GiB[^]*1 pod .* 1 copy\) = 19 days/);
  assert.match(
    stdout,
    /3,780 GiB, which is 84% of 4,500 GiB\.\n +Set logscale\.localDiskPercent: 85 in env\/common\.yaml/,
  );
});

test('when no percentage will do, it names the smallest size that does', async () => {
  const { stdout } = await run({}, 'relative.csv', '--daily', '300GiB');
  assert.match(stdout, /No percentage will do[^]*logscale\.size: medium with logscale\.localDiskPercent: 30/);
  assert.match(stdout, /logscale\.pools\.digest\.count: 14 /);
  assert.match((await run({}, 'relative.csv', '--daily', '50TiB')).stdout, /No larger size holds it/);
});

test("each site's own pools and replication count", async () => {
  const secondary = { logscale: { replicationFactor: 3, pools: { digest: { count: 10, diskGi: 900 } } } };
  const { stdout } = await run({ secondary }, 'relative.csv', '--daily', '50GiB');
  assert.match(
    stdout,
    /for primary[^]*localDiskPercent: 70 is enough[^]*for secondary[^]*localDiskPercent: 50 is enough/,
  );
});

test('a target in an open bucket gives only a lower bound, until retention closes it', async () => {
  const call = ['--daily', '10GiB', '--target', '99%'];
  assert.match((await run({}, 'buckets.json', ...call)).stdout, /cannot tell what serves 99%[^]*go no lower than 30/);
  const { stdout } = await run({}, 'buckets.json', ...call, '--retention', '90');
  assert.match(stdout, /99% of searches stay within 90 days[^]*localDiskPercent: 40 is enough/);
});

test('whatever it advises holds the days, and one step less would not', () => {
  const arbitrary = [
    fc.constantFrom(...SIZES),
    fc.integer({ min: 1, max: 365 }),
    fc.integer({ min: 1, max: 3000 }),
  ] as const;
  const property = fc.property(...arbitrary, (size, days, daily) => {
    const { count, diskGi } = FIGURES[size].digest;
    const disks = { size, pods: count, diskGi, copies: 2, percent: 80 };
    const { percent, larger, pods } = advise(disks, { days, share: 1, openEnded: false }, daily);
    const holds = (change: object) => daysHeld({ ...disks, ...change }, daily) >= days;
    if (percent) return holds({ percent }) && !holds({ percent: percent - 5 });
    const full = { percent: HIGHEST_PERCENT };
    return holds({ ...full, pods }) && !holds({ ...full, pods: pods - 1 }) && (!larger || holds(larger));
  });
  fc.assert(property, { seed: 1, numRuns: 500 });
});

test('a wrong call exits 2', async () => {
  const calls = [
    ['x', '--daily', '60'],
    ['x', '--target', '0.9'],
    ['x', '--retention', '1y'],
    ['--daily', '60GB'],
  ];
  for (const args of calls) assert.equal((await new Project().run('disk-threshold', ...args)).code, 2);
});

test.run();
