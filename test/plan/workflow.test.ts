import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'uvu';
import { parse } from 'yaml';
import { PACKAGE_ROOT } from '../../project/package.js';
import { Project } from '../support/project.js';
import { Repo } from './support.js';

const workflow = parse(readFileSync(join(PACKAGE_ROOT, '.github/workflows/pull-request.yaml'), 'utf8'));
const { plan, comment } = workflow.jobs;
const stepWithId = (id: string) => plan.steps.find((step: any) => step.id === id);
const withBash = process.platform === 'win32' ? test.skip : test;

test('the job that runs the code can only read, and the job that can write checks nothing out', () => {
  assert.deepEqual(Object.keys(workflow.on), ['pull_request']);
  assert.deepEqual(
    [workflow.permissions, plan.permissions, comment.permissions],
    [{}, { contents: 'read' }, { 'pull-requests': 'write' }],
  );
  assert.equal(plan.steps[0].with['persist-credentials'], false);
  assert.deepEqual(
    comment.steps.map((step: any) => step.uses.split('@')[0]),
    ['actions/github-script'],
  );
});

test('no expression is pasted into a script, and a label runs the checks again', () => {
  for (const step of [...plan.steps, ...comment.steps])
    assert.doesNotMatch(step.run ?? step.with.script ?? '', /\$\{\{/);
  for (const event of ['labeled', 'unlabeled']) assert.ok(workflow.on.pull_request.types.includes(event));
  assert.match(stepWithId('check').run, /npm run --silent check/);
});

withBash(
  'the plan step fails until a label accepts the precondition, and hands on the comment either way',
  async () => {
    const repo = await Repo.committed();
    const cli = `node --import ${import.meta.resolve('tsx')} "${join(PACKAGE_ROOT, 'scripts/cli.ts')}"`;
    repo.write('package.json', JSON.stringify({ scripts: { 'logscale-dr': cli } }));
    repo.git('switch', '--quiet', '--create', 'promote');
    await repo.ok('promote', 'secondary');
    repo.commit();
    repo.commit();
    repo.git('switch', '--quiet', 'main');
    repo.git('merge', '--quiet', '--no-ff', '--no-edit', 'promote');

    const runWith = (LABELS: string) => {
      const runner = new Project();
      const files = {
        RUNNER_TEMP: runner.root,
        GITHUB_OUTPUT: runner.path('out'),
        GITHUB_STEP_SUMMARY: runner.path('page'),
      };
      const env = { ...process.env, ...files, LABELS, npm_config_update_notifier: 'false' };
      const { status } = spawnSync('bash', ['-eo', 'pipefail', '-c', stepWithId('plan').run], { cwd: repo.root, env });
      const [, encoded] = /^comment=(.*)\n$/.exec(runner.read('out'))!;
      assert.equal(Buffer.from(encoded, 'base64').toString(), runner.read('page'));
      return { status, page: runner.read('page') };
    };
    const open = runWith('');
    assert.equal(open.status, 1);
    assert.match(open.page, /add the label `accept:recovered`/);
    const accepted = runWith('needs review; "soon",accept:recovered');
    assert.equal(accepted.status, 0);
    assert.match(accepted.page, /ACCEPTED/);
  },
);

test('there is one comment for each project, kept up to date, even when no plan could be made', async () => {
  const comments = [{ id: 0, user: { login: 'someone' }, body: '<!-- logscale-dr plan . -->' }];
  const github = {
    paginate: async () => comments,
    rest: {
      issues: {
        createComment: ({ body }: any) =>
          comments.push({ id: comments.length, user: { login: 'github-actions[bot]' }, body }),
        updateComment: ({ comment_id, body }: any) => (comments[comment_id].body = body),
      },
    },
  };
  const context = { repo: {}, issue: { number: 1 }, payload: { pull_request: { head: { sha: 'c0ffee0' } } } };
  const script = new Function(
    'github',
    'context',
    'process',
    `return (async () => {${comment.steps[0].with.script}})()`,
  );
  const post = (text: string, PROJECT = '.') =>
    script(github, context, { env: { COMMENT: Buffer.from(text).toString('base64'), PROJECT, RESULT: 'failure' } });

  await post('first');
  await post('elsewhere', 'ops');
  await post('second →');
  assert.deepEqual(
    comments.map(({ body }) => body.split('\n')[1]),
    [undefined, 'second →', 'elsewhere'],
  );
  await post('');
  assert.match(comments[1].body, /No plan could be made[^]*failed for c0ffee0/);
});

test.run();
