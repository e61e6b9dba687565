import assert from 'node:assert/strict';
import { parsers } from 'prettier/plugins/markdown';
import { test } from 'uvu';
import { planMarkdown } from '../../checks/plan/markdown.js';
import { planText } from '../../checks/plan/text.js';
import { STAGES } from '../support/render.js';
import { patch, planOf } from './support.js';

const GITHUB_LIMIT = 65_536;
const HOSTILE = 'x`` ```\n```\n</details><img src=a> @everyone #1 [a](b) **b** | \u001b[2J\u202e\n# EVIL\n`';

async function nodesOf(markdown: string) {
  const flatten = (node: any): any[] => [node, ...(node.children ?? []).flatMap(flatten)];
  return flatten(await parsers.markdown.parse(markdown, {} as any));
}

/** Puts `text` into a field's name, a value, a restart's cause, a danger and a warning. */
function planWith(text: string) {
  const variables = [
    { name: 'S3_STORAGE_BUCKET', value: text },
    { name: text, value: text },
  ];
  const primary = patch('HumioCluster', 'dr-primary', {
    op: 'add',
    path: '/spec/environmentVariables',
    value: variables,
  });
  const plan = planOf({}, { primary });
  const warnings = [{ severity: 'warning' as const, message: text, fix: text }];
  return { ...plan, base: { ref: text, commit: null }, warnings };
}

test('the comment opens with the verdict, and says how to test and accept a precondition', async () => {
  const markdown = planMarkdown(planOf({}, STAGES.phase1));
  assert.equal(
    markdown.split('\n')[2],
    '**Merge only after checking `recovered`. LogScale stops on `primary`. No LogScale pod restarts.**',
  );
  const spans = (await nodesOf(markdown)).filter(({ type }) => type === 'inlineCode').map(({ value }) => value);
  for (const span of ['logscale-dr status secondary --require recovered', 'accept:recovered']) {
    assert.ok(spans.includes(span), span);
  }
  assert.match(planMarkdown(planOf({}, STAGES.phase1, ['recovered'])), /`recovered`: .*ACCEPTED/);
});

test("a user's text stays inside code, and changes nothing in the comment's structure", async () => {
  const [plain, hostile] = await Promise.all(['text', HOSTILE].map((text) => nodesOf(planMarkdown(planWith(text)))));
  const outsideCode = (nodes: any[]) => nodes.map(({ type, value }) => (/code/i.test(type) ? type : [type, value]));
  assert.deepEqual(outsideCode(hostile), outsideCode(plain));
  assert.ok(hostile.filter(({ value }) => value?.includes('@everyone')).length >= 5);
});

test("a user's text cannot drive the terminal", () => {
  assert.doesNotMatch(planText(planWith(HOSTILE)).replaceAll('\n', ''), /[\p{Cc}\p{Cf}]/u);
});

test('a change of any size fits a comment, keeps its dangers, and says what it left out', async () => {
  const plan = planOf({}, STAGES.phase2);
  const wide = '界'.repeat(5000);
  const many = <T>(item: T) => Array.from({ length: 2000 }, () => item);
  const object = { kind: 'ConfigMap', name: wide, application: 'a', action: 'change' as const };
  const sites = plan.sites.map((site) => ({
    ...site,
    objects: many({ ...object, fields: [{ path: wide, from: wide, to: `${wide}!` }] }),
    deletions: many({ ...site.deletions[0], summary: `\`${wide}\`` }),
  }));
  const markdown = planMarkdown({ ...plan, sites, warnings: many({ severity: 'warning', message: wide, fix: wide }) });
  assert.ok(Buffer.byteLength(markdown) < GITHUB_LIMIT - 1000);
  assert.match(markdown, /DO NOT MERGE: `skipped-phase`[^]*`accept:skipped-phase`[^]*and \d+ more lines/);
  const tags = (await nodesOf(markdown)).filter(({ type }) => type === 'html').map(({ value }) => value);
  assert.equal(tags.filter((tag) => tag === '</details>').length, 3);
});

test.run();
