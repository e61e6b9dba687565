import assert from 'node:assert/strict';
import { generateKeyPairSync } from 'node:crypto';
import { delimiter, join } from 'node:path';
import { test } from 'uvu';
import { stringify } from 'yaml';
import { read, send } from '../../failover/clients/http.js';
import { connectionTo, loadKubeconfigs } from '../../failover/clients/kubeconfig.js';
import type { Connection } from '../../failover/clients/kubernetes.js';
import { loadOciKey } from '../../failover/clients/oci-config.js';
import { isBucketEmpty, newestSnapshot, originOf, readPolicy } from '../../failover/clients/oci.js';
import { workloadIdentity } from '../../failover/clients/principals.js';
import { probe } from '../../failover/clients/probe.js';
import { pairWith, refusal } from '../support/env.js';
import { EXAMPLE } from './simulation/run.js';
import { folderWith, OCI_CONFIG, PRIVATE_KEY } from './stand-ins/identity.js';
import { certificateFor, startOci, startPeer } from './stand-ins/index.js';
import { kubeconfigOf } from './stand-ins/kubernetes.js';

const [oci, peer] = [await startOci(), await startPeer()];
const cloud = { endpoint: oci.url, credentials: async () => loadOciKey(oci.configFile, 'DEFAULT') };
const [, secondary] = pairWith().sites;
test.before.each(() => [oci, peer].forEach((server) => (server.heal(), server.calls.splice(0))));
test.after(() => Promise.all([oci.stop(), peer.stop()]).then(() => undefined));

test('a request ends at its deadline, and a read is tried three times unless the refusal will last', async () => {
  const request = { method: 'GET', url: new URL(oci.url) };
  oci.inject(/./, 'hang', 1);
  await assert.rejects(send({ ...request, deadlineMs: 20 }), /no answer within 0.02 s/);
  for (const [status, attempts] of [
    [503, 3],
    [403, 1],
  ]) {
    const url = new URL(`/${status}`, oci.url);
    oci.inject(new RegExp(url.pathname), status);
    await assert.rejects(
      read(async () => ({ ...request, url })),
      new RegExp(`gave ${status}`),
    );
    assert.equal(oci.asked(new RegExp(url.pathname)).length, attempts);
  }
});

test('the stand-in refuses a signature from the wrong key', async () => {
  const { privateKey } = generateKeyPairSync('rsa', { modulusLength: 1024 });
  const credentials = async () => ({ ...(await cloud.credentials()), privateKey });
  await assert.rejects(readPolicy({ ...cloud, credentials }, EXAMPLE), /401 \(bad signature\)/);
});

test("each service's address comes from the configured region, and none from an OCID", () => {
  const origin = (service: 'dns' | 'containerengine') =>
    originOf({ ...cloud, endpoint: undefined }, service, 'us-ashburn-1', 'oraclecloud.com');
  assert.equal(origin('dns'), 'https://dns.us-ashburn-1.oci.oraclecloud.com');
  assert.equal(origin('containerengine'), 'https://containerengine.us-ashburn-1.oraclecloud.com');
});

test('the newest snapshot is found on any page, and only a real listing can be an empty bucket', async () => {
  const { name } = EXAMPLE.recoveryBucket;
  oci.limits.pageSize = 2;
  oci.putObject(name, 'globalsnapshots/', 9000);
  assert.equal(await newestSnapshot(cloud, EXAMPLE), null);
  for (const [key, at] of Object.entries({ a: 1000, 'b c': 2000, d: 5000, e: 3000 }))
    oci.putObject(name, `globalsnapshots/${key}`, at);
  assert.equal(await newestSnapshot(cloud, EXAMPLE), 5000);
  oci.inject(/./, 200);
  await assert.rejects(isBucketEmpty(cloud, EXAMPLE), /no objects field/);
});

test('a workload session is shared until half its life is over', async () => {
  const exchange = { server: oci.url, options: async () => ({ headers: { authorization: 'Bearer token' } }) };
  const lasting = workloadIdentity(exchange);
  const [first] = await Promise.all([lasting(), lasting()]);
  assert.deepEqual([await lasting(), oci.calls.length], [first, 1]);

  oci.identities.sessionSeconds = -1;
  const brief = workloadIdentity(exchange);
  assert.notEqual((await brief()).id, (await brief()).id);
});

test('a probe tells an outage from a refusal that is aimed at us', async () => {
  const ask = async (ca?: string) =>
    (await probe({ port: peer.port, ca, reroute: new Map() }, EXAMPLE, '127.0.0.1')).state;
  assert.deepEqual([await ask(), await ask(peer.ca), await ask(certificateFor('other').cert)], ['up', 'up', 'unclear']);
  const states = { 502: 'failing', 404: 'failing', 403: 'unclear', 429: 'unclear', 302: 'unclear', drop: 'silent' };
  for (const [fault, state] of Object.entries(states)) {
    peer.inject(/./, Number(fault) || 'drop', 1);
    assert.equal(await ask(), state, fault);
  }
});

const ociConfig = (config: string, files = {}) =>
  join(folderWith({ config, 'key.pem': PRIVATE_KEY, ...files }), 'config');

test('an OCI config is read as Windows and the console write it, with profiles, sessions and pass phrases', () => {
  const { id, privateKey } = loadOciKey(oci.configFile, 'DEFAULT');
  const pasted = `\ufeff; mine\r\n${OCI_CONFIG.replace('key.pem', 'key.pem # TODO').replaceAll('=', ' = ').replaceAll('\n', '\r\n')}`;
  assert.equal(loadOciKey(ociConfig(pasted), 'DEFAULT').id, id);

  const locked = privateKey.export({ type: 'pkcs8', format: 'pem', cipher: 'aes-128-cbc', passphrase: 'a #b' });
  const more =
    '[DR]\nuser=other\nkey_file=locked.pem\npass_phrase=a #b\n[SSO]\nsecurity_token_file=token\n[BAD]\nkey_file=locked.pem\n';
  const file = ociConfig(OCI_CONFIG + more, { 'locked.pem': locked, token: 'abc\n' });
  assert.equal(loadOciKey(file, 'DR').id, 'ocid1.tenancy.oc1..example/other/00:11:22');
  assert.equal(loadOciKey(file, 'SSO').id, 'ST$abc');
  assert.match(
    refusal(() => loadOciKey(file, 'BAD')),
    /config:13: key_file is not a private key[^]*pass_phrase/,
  );
});

test('a bad OCI config or kubeconfig is refused with its place, and without its content', () => {
  assert.match(
    refusal(() => loadOciKey(ociConfig('[DEFAULT]\nuser=u\n'), 'DEFAULT')),
    /no tenancy[^]*no fingerprint[^]*no key_file/,
  );
  assert.match(
    refusal(() => loadOciKey(ociConfig(OCI_CONFIG.replace('key.pem', 'gone.pem')), 'DEFAULT')),
    /gone.pem: There is no such file[^]*config:5/,
  );
  const broken = ociConfig('users: [hunter2\n  token: hunter2: x');
  for (const message of [refusal(() => loadKubeconfigs(broken)), refusal(() => loadOciKey(broken, 'DEFAULT'))]) {
    assert.match(message, /config(:\d+)?: This/);
    assert.doesNotMatch(message, /hunter2/);
  }
});

test("a site's context is found by its cluster's OCID or by name, and is never the current one", async () => {
  const cluster = { url: peer.url, ca: peer.ca };
  const script = 'console.log(JSON.stringify({ status: { token: "from-exec" } }))';
  const exec = { command: process.execPath, args: ['-e', script, secondary.infra!.clusterId] };
  const folder = folderWith({
    other: stringify({ ...kubeconfigOf({ laptop: cluster }, { token: 'no' }), 'current-context': 'laptop', users: [] }),
    oke: stringify(kubeconfigOf({ 'context-c4ab': cluster }, { exec })),
    named: stringify(kubeconfigOf({ 'dr-secondary': cluster }, { token: 'by-name' })),
    empty: '',
  });
  const connect = (...files: string[]) =>
    connectionTo(loadKubeconfigs(undefined, files.map((file) => join(folder, file)).join(delimiter)), secondary);
  const token = async (connection: Connection | Error) =>
    ((await (connection as Connection).options()).headers as any).Authorization;
  assert.equal(await token(connect('empty', 'missing', 'other', 'oke')), 'Bearer from-exec');
  assert.equal(await token(connect('named')), 'Bearer by-name');
  assert.match(String(connect('other')), /no context for secondary; name one with --context secondary=NAME/);
});

test.run();
