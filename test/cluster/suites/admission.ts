// A real API server judges the YAML of every state, size, topology and option.
import assert from 'node:assert/strict';
import { text } from 'node:stream/consumers';
import { test } from 'uvu';
import { parse, stringify } from 'yaml';
import { ENTITY_ID, identity, SIGN_ON_URL } from '../../saml/provider.js';
import type { Changes } from '../../support/env.js';
import { MATRIX, OPTIONS } from '../../support/matrix.js';
import { renderWith, STAGES } from '../../support/render.js';
import { ref, startBed } from '../bed/index.js';
import { logScalePod, tokenHashingPod } from '../bed/stand-ins/humio-operator/pod.js';
import { poolsOf } from '../bed/stand-ins/humio-operator/pools.js';

const SAML: Changes = {
  common: { logscale: { saml: { signOnUrl: SIGN_ON_URL, entityId: ENTITY_ID, certificateFile: 'idp.pem' } } },
  files: { 'env/idp.pem': identity().pem },
};

function inEveryState([name, option]: [string, Changes]): [string, Changes][] {
  if (option.secondary === null) return [[name, option]];
  return Object.entries<Changes>(STAGES).map(([stage, { primary, secondary }]) => [
    `${name}, ${stage}`,
    { ...option, primary: { ...option.primary, ...primary }, secondary: { ...option.secondary, ...secondary } },
  ]);
}

const variants = [...Object.entries(MATRIX), ...Object.entries({ ...OPTIONS, SAML }).flatMap(inEveryState)];

/** Each distinct file's text, with the first place that has it. */
const files = new Map<string, string>();
for (const [variant, changes] of variants) {
  for (const [file, yaml] of renderWith(changes).files) {
    if (file.endsWith('.yaml') && !files.has(yaml)) files.set(yaml, `${file} (${variant})`);
  }
}
const objects = [...files].map(([yaml, where]) => ({ yaml, where, manifest: parse(yaml) }));
const ofKind = (...kinds: string[]) => objects.filter(({ manifest }) => kinds.includes(manifest.kind));

const bed = await startBed();
const { api, until } = await bed.cluster('judge', { nodePools: [] });
const discovered = new Map<string, any[]>();

/** A server-side apply with strict field validation. It gives the server's warnings, and throws its refusal. */
async function apply(yaml: string, { dryRun = true } = {}): Promise<string | undefined> {
  const { apiVersion, kind, metadata } = parse(yaml);
  const group = `/${apiVersion === 'v1' ? 'api' : 'apis'}/${apiVersion}`;
  if (!discovered.has(group)) discovered.set(group, (await api.send('GET', group)).resources);
  const resource = discovered.get(group)!.find((each) => each.kind === kind && !each.name.includes('/'));
  assert.equal(Boolean(metadata.namespace), resource.namespaced, `${kind} ${metadata.name} has the wrong scope`);
  const scope = metadata.namespace ? `/namespaces/${metadata.namespace}` : '';
  const query = `fieldManager=drill&force=true&fieldValidation=Strict${dryRun ? '&dryRun=All' : ''}`;
  const response = await api.open('PATCH', `${group}${scope}/${resource.name}/${metadata.name}?${query}`, yaml);
  await text(response);
  return response.headers.warning;
}

/** LogScale's pods as the operator stand-in would make them, under the default account since theirs is not there. */
const logScalePods = ofKind('HumioCluster')
  .flatMap(({ manifest }) => poolsOf({ ...manifest, metadata: { ...manifest.metadata, uid: 'none' } }, true))
  .flatMap((pool) => [
    logScalePod(pool, { name: 'logscale', initSecret: 'init', dataVolume: pool.spec.dataVolumeSource }, {}),
    tokenHashingPod(pool, pool.cluster),
  ])
  .map(({ metadata, spec }) => podOf(metadata, spec));

function podOf({ name, namespace }: any, spec: object): string {
  const pod = { apiVersion: 'v1', ...ref('Pod', name, namespace), spec: { ...spec, serviceAccountName: 'default' } };
  return stringify(pod, { aliasDuplicateObjects: false, version: '1.1' });
}

test('every object is accepted under strict validation, with no warning', async () => {
  for (const { yaml } of ofKind('Namespace')) await apply(yaml, { dryRun: false });
  const complaints: string[] = [];
  for (const { yaml, where } of objects) {
    const complaint = await apply(yaml).catch((error) => error.message);
    if (complaint) complaints.push(`${where}: ${complaint}`);
  }
  assert.deepEqual(complaints, []);
  assert.ok(ofKind('Secret').length > 0, "SAML's Secret is among them");
  console.log(`${objects.length} distinct objects from ${variants.length} sets of values`);
});

test('control: a misspelt field is refused, in a built-in kind and in a custom one', async () => {
  const [[deployment], [humio]] = [ofKind('Deployment'), ofKind('HumioCluster')];
  await assert.rejects(apply(deployment.yaml.replace('replicas:', 'replica:')), /\.replica: field not declared/);
  await assert.rejects(apply(humio.yaml.replace('nodeCount:', 'nodecount:')), /\.nodecount: field not declared/);
});

test('each namespace admits the pods that are to run in it', async () => {
  const templates = ofKind('Deployment', 'DaemonSet').map(({ manifest: { metadata, spec } }) =>
    podOf(metadata, spec.template.spec),
  );
  for (const pod of new Set([...templates, ...logScalePods])) {
    await until('there is an account', () => api.get('ServiceAccount', 'default', parse(pod).metadata.namespace));
    await apply(pod);
  }
});

test("only the disk helper and LogScale's own pods fall short of Pod Security's restricted level", async () => {
  const [canary] = ofKind('DaemonSet').filter(({ manifest }) => manifest.metadata.name === 'nvme-volume-group');
  for (const { manifest } of ofKind('Namespace')) {
    await api.patch(manifest, { metadata: { labels: { 'pod-security.kubernetes.io/warn': 'restricted' } } });
  }
  await until('admission has seen the labels', () => apply(canary.yaml));
  const warned = new Set<string>();
  for (const { yaml, manifest } of ofKind('Deployment', 'DaemonSet')) {
    if (await apply(yaml)) warned.add(`${manifest.metadata.namespace}/${manifest.metadata.name}`);
  }
  assert.deepEqual([...warned], ['topolvm-system/nvme-volume-group']);
  assert.match((await apply(logScalePods[0])) ?? '', /would violate PodSecurity.*SYS_NICE/);
});

test.after(() => bed.stop());
test.run();
