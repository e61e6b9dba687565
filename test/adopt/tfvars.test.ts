import assert from 'node:assert/strict';
import { test } from 'uvu';
import { readTfvars } from '../../adopt/tfvars.js';
import { active, fixture, imported, refused } from './vendor.js';

const east = fixture('east.tfvars');

test('a file gives the same values however it was saved', async () => {
  const { assignments } = await readTfvars('east.tfvars', Buffer.from(east));
  const json = JSON.stringify(Object.fromEntries([...assignments].map(([name, { value }]) => [name, value])));
  const { files } = await imported([east]);
  const forms = [
    east.replaceAll('\n', '\r\n'),
    east.replaceAll('\n', '\r'),
    east.replaceAll('\n', '  \n'),
    east.trimEnd(),
    `\ufeff${east}`,
    Buffer.from(`\ufeff${east}`, 'utf16le'),
    east.replace('"ops@example.com"', '<<-END\n    ops@example.com\n    END'),
    east.replace('external_dns_enabled        = true', 'external_dns_enabled = "true"'),
    `${east}vcn_cidr = null\n`,
    `\ufeff${json}`,
  ];
  for (const form of forms) assert.deepEqual((await imported([form])).files, files);
});

test('a variable is placed on its own line, not on that of a comment, a heredoc or a nested key', async () => {
  const text =
    '# region = 1\nnote = <<E\nregion = 2\nE\nstate = {\n  region = "}"\n}\n/* region = 3 */\nregion = "x"\n';
  assert.equal((await readTfvars('a.tfvars', Buffer.from(text))).assignments.get('region').line, 9);
  const json = '{\n"state": { "region": "}" },\n"region": "x"\n}';
  assert.equal((await readTfvars('a.tfvars.json', Buffer.from(json))).assignments.get('region').line, 3);
});

test("HCL's escapes are undone", async () => {
  const { assignments } = await readTfvars('a.tfvars', Buffer.from('a = "$${HOME} %%{x} \\u00e9\\n"'));
  assert.deepEqual(assignments.get('a'), { value: '${HOME} %{x} é\n', line: 1, computed: false });
});

test('a fault gives its file, line and cause', async () => {
  const cases = [
    ['dr = ""\nregion = "us\n', /^a\.tfvars:2: This is not valid HCL: invalid multi-line string/],
    ['dr = ""\n\nregion = “us”', /^a\.tfvars:3: .*\n.*Curly quotes/],
    ['dr = ""\ndr = ""', /^a\.tfvars:2: .*redefined.*\n.*on line 1\./],
    ['dr = ""\ncommon_tags {\n}', /^a\.tfvars:2: "common_tags" is a block/],
    ['dr = ""\nregion = var.home', /^a\.tfvars:2: region is an expression/],
    ['{\n"dr": "",\n"region": us\n}', /^a\.tfvars:3: This is not valid JSON/],
    ['{\n"dr": "",\n}', /^a\.tfvars:3: .*a comma comes before the bracket/],
    ['{\n"dr": "",\n"dr": ""}', /^a\.tfvars:3: "dr" is set twice/],
    ['{\n"dr": ""', /^a\.tfvars:2: .*ends too early/],
    ['[]', /not a map of variables/],
    ['', /none of the vendor's variables/],
    ['logscale_cluster_size = "smal"', /^a\.tfvars:1: .*\n.*Did you mean small\?/],
    ['public_lb_cidrs = "203.0.113.0/24"', /wrong type.*\n.*a list/],
    ['cluster_name = "ok"\nregion = "Chicago"', /^a\.tfvars:2: region is "Chicago".*\n.*like us-chicago-1/],
  ] as const;
  for (const [text, message] of cases) assert.match(await refused([text]), message);
});

test('the faults of both files come at once', async () => {
  const message = await refused(['dr = "on"\nendpoint_public_access = 3', 'dr = [']);
  assert.deepEqual(message.match(/^\w\.tfvars:\d/gm), ['a.tfvars:1', 'a.tfvars:2', 'b.tfvars:1']);
});

test('no error quotes a secret', async () => {
  const texts = [
    'logscale_license = hunter2 hunter2',
    '{ "logscale_license": hunter2 }',
    'extra_user_logscale_envvars = { SMTP_PASSWORD = "hunter2" }',
    'extra_user_logscale_envvars = ["SMTP_PASSWORD=hunter2"]',
    'extra_user_logscale_envvars = [{ name = "SMTP_PASSWORD", value = "hunter2${x}" }]',
  ];
  for (const text of texts) assert.doesNotMatch(await refused([text]), /hunter2/);
});

test('two files for one cluster are refused', async () => {
  assert.match(await refused([active(), active()]), /^b\.tfvars:\d+: cluster_name is "one", as in a\.tfvars/);
});

test.run();
