// The choices that the example does not make.
import assert from 'node:assert/strict';
import { test } from 'uvu';
import { assertSecretsAgree } from './agreement.js';
import { ACCOUNT, withDeployment } from './deployment.js';
import { Network } from './reachability.js';

const [client, administrator, stranger] = ['203.0.113.50', '198.18.7.7', '198.18.0.1'].map((address) => ({ address }));

test('a public API and a network balancer let in only the listed ranges', () => {
  const common = {
    oci: { compartmentId: ACCOUNT.tenancyId },
    network: { apiAccess: 'public', controlPlaneCidrs: ['198.18.7.7/32'], loadBalancer: { type: 'nlb' } },
    secrets: {
      encryptionKey: 'supplied',
      imagePullSecret: 'mirror',
      fromVault: { smtp: { password: 'smtp-password' } },
    },
  };
  return withDeployment({ common, secondary: { region: 'us-phoenix-1' } }, async (deployment) => {
    deployment.tenancy.domains = 1;
    await deployment.build();
    const network = new Network(deployment);
    const { api, balancer, workers, bastion } = network.hostsOf('primary');
    const callers = { client, administrator, stranger, watcher: network.hostsOf('secondary').pod };
    assert.deepEqual(network.whoReaches(callers, api, 6443), ['administrator']);
    assert.deepEqual(network.whoReaches(callers, balancer, 443), ['client', 'watcher']);
    assert.deepEqual(
      [workers.length, bastion, deployment.outputs('primary').tunnel_command],
      [1, undefined, undefined],
    );
    assert.match(deployment.outputs('primary').kubeconfig_command, /PUBLIC_ENDPOINT/);

    // The worker sees the caller's own address, but has no public one of its own.
    const watcher = { address: deployment.outputs('secondary').nat_ip };
    const admitted = [client, watcher, stranger].map((caller) => network.admits(workers[0], 'ingress', caller, 30000));
    assert.deepEqual(admitted, [true, true, false]);
    for (const port of [22, 30000]) assert.deepEqual(network.whoReaches(callers, workers[0], port), []);

    const supplied = ['logscale-image-pull', 'logscale-license', 'logscale-storage-encryption-key', 'smtp-password'];
    assert.deepEqual(Object.keys(deployment.outputs('global').secret_commands), supplied);
    assert.equal(deployment.tenancy.named('oci_vault_secret', 'logscale-storage-encryption-key'), undefined);
    for (const name of ['primary', 'secondary']) assertSecretsAgree(deployment, name);
  });
});

test('a lone site has a plain record, and gains a peer in another region and loses it again, keeping its name and its key', () =>
  withDeployment({ secondary: null }, async (deployment) => {
    const { tenancy } = deployment;
    await deployment.apply('primary');
    await deployment.apply('global');
    const [{ domain, rdata }] = tenancy.all('oci_dns_rrset')[0].items;
    assert.deepEqual([domain, rdata], ['logscale-dr.example.com', deployment.outputs('primary').load_balancer_ip]);
    assert.deepEqual(tenancy.all('oci_dns_steering_policy'), []);

    deployment.values = { secondary: { region: 'us-phoenix-1' } };
    await deployment.apply('secondary');
    assert.match(deployment.advice, /not yet built the steering policy/);
    tenancy.calls.length = 0;
    const { warnings } = await deployment.apply('global');
    assert.deepEqual(
      tenancy.calls.filter(({ type, write }) => write && type.startsWith('oci_dns')).map(({ type }) => type),
      ['oci_dns_steering_policy', 'oci_dns_steering_policy_attachment', 'oci_dns_rrset'],
    );
    assert.deepEqual(
      tenancy.deleted.map(({ type }) => type),
      ['oci_dns_rrset'],
    );

    // Terraform leaves the generated secrets alone, and gives the commands that replicate them.
    const commands = [...warnings.matchAll(/--secret-id (\S+) --force --replication-config '(.+)'/g)];
    assert.equal(new Set(commands.map(([, id]) => id)).size, 2);
    for (const [, id, config] of commands) {
      const [{ targetRegion, targetVaultId, targetKeyId }] = JSON.parse(config).replicationTargets;
      const target = { target_region: targetRegion, target_vault_id: targetVaultId, target_key_id: targetKeyId };
      tenancy.resources.get(id)!.values.replication_config = [
        { replication_targets: [target], is_write_forward_enabled: null },
      ];
    }
    assert.doesNotMatch((await deployment.plan('global')).warnings, /cannot read/);
    assertSecretsAgree(deployment, 'secondary');

    // The manual's way back to one site, which then leaves the pair.
    const [policy] = tenancy.all('oci_dns_steering_policy');
    assert.ok((await deployment.terraform('global', 'state', 'rm', 'module.other')).ok);
    deployment.values = { secondary: null };
    deployment.saved['env/secondary/infra.json'] = null;
    assert.deepEqual(
      (await deployment.apply('global')).changes.filter((change) => change.includes('oci_dns')),
      [],
    );
    deployment.set({ primary: { dr: 'none', publicFqdn: 'logs.example.com' } });
    await deployment.apply('global');
    assert.deepEqual(
      [tenancy.all('oci_dns_steering_policy'), tenancy.all('oci_dns_steering_policy_attachment')],
      [[policy], []],
    );
  }));

test('a site outside any pair needs no zone', () => {
  const common = { dns: undefined, network: { publicLbCidrs: ['0.0.0.0/0'] } };
  const primary = { dr: 'none', host: undefined, publicFqdn: 'logs.example.org' };
  return withDeployment({ common, primary, secondary: null }, async (deployment) => {
    await deployment.apply('primary');
    const { changes } = await deployment.apply('global');
    assert.deepEqual(
      changes.filter((change) => /dns|tls_/.test(change)),
      [],
    );
    assertSecretsAgree(deployment, 'primary');
    assert.equal(deployment.advice, '');
  });
});

test('the tunables reach the alarms, the monitor, the function and its log, in an existing zone', () => {
  const tags = { note: '${var.region} "quoted" %{ if true }' };
  const common = { dns: { createZone: false, healthChecks: true }, oci: { tags }, secrets: { source: 'existing' } };
  const failover = {
    triggers: ['lb-alarm', 'health-check-alarm'],
    alarm: { pendingMinutes: 60, repeatMinutes: 90, absentMinutes: 2 },
    healthCheck: { intervalSeconds: 10 },
    logRetentionDays: 90,
    functionMemoryMb: 512,
  };
  return withDeployment({ common, secondary: { failover } }, async (deployment) => {
    const { tenancy } = deployment;
    await deployment.apply('primary');
    await deployment.apply('secondary');
    assert.match((await deployment.plan('global')).errors, /no public zone example.com/);
    const zone = tenancy.write('us-chicago-1', 'oci_dns_zone', undefined, { name: 'example.com' });
    deployment.goLive();
    await deployment.apply('global');

    assert.equal(tenancy.all('oci_dns_steering_policy_attachment')[0].zone_id, zone.id);
    assert.equal(tenancy.all('oci_monitoring_alarm').length, 2);
    for (const alarm of tenancy.all('oci_monitoring_alarm')) {
      assert.deepEqual(
        [alarm.pending_duration, alarm.repeat_notification_duration, alarm.freeform_tags],
        ['PT1H', 'PT1H30M', tags],
      );
      assert.match(alarm.query, /absent\(2m\)/);
    }
    const monitors = () =>
      tenancy
        .all('oci_health_checks_http_monitor')
        .map((one) => `${one.display_name} ${one.interval_in_seconds}`)
        .sort();
    assert.deepEqual(monitors(), ['dr-primary 60', 'dr-secondary 60', 'dr-secondary-failover 10']);
    assert.equal(tenancy.named('oci_health_checks_http_monitor', 'dr-secondary-failover').timeout_in_seconds, 10);
    assert.equal(tenancy.all('oci_logging_log')[0].retention_duration, 90);
    assert.equal(tenancy.all('oci_functions_function')[0].memory_in_mbs, '512');

    // The user copies the values from Vault, and no pod may read it.
    assert.equal(tenancy.all('oci_vault_secret').length, 7);
    assert.doesNotMatch(JSON.stringify(tenancy.all('oci_identity_policy')), /secret-bundles/);

    const monitorId = 'ocid1.httpmonitor.oc1.us-chicago-1.yours';
    deployment.set({ secondary: { failover: { ...failover, healthCheck: { monitorId } } } });
    await deployment.apply('global');
    assert.deepEqual(monitors(), ['dr-primary 60', 'dr-secondary 60']);
    assert.equal(tenancy.all('oci_functions_function')[0].config.LOGSCALE_DR_PEER_MONITOR_ID, monitorId);

    deployment.set({ common: { secrets: { source: 'existing', encryptionKey: 'supplied' } } });
    assert.match((await deployment.plan('global')).errors, /Instance cannot be destroyed.*encryption-key/);
  });
});

test('nodes get the newest x86 image for the version, and a version with none is refused', () =>
  withDeployment({ secondary: null }, async (deployment) => {
    await deployment.apply('primary');
    assert.match(deployment.outputs('primary').node_image_id, /oraclelinux810202608140oke13521402$/);
    deployment.set({ common: { kubernetes: { version: '1.35.9' } } });
    assert.match((await deployment.plan('primary')).errors, /no Oracle Linux 8 image for v1.35.9/);
  }));

test('a pool goes only where its shape is offered, and stays there', () =>
  withDeployment({ secondary: null }, async (deployment) => {
    const { tenancy } = deployment;
    tenancy.sparseDomains = ['us-chicago-1-AD-1'];
    await deployment.apply('primary');
    const placesOf = (role: string) =>
      tenancy
        .named('oci_containerengine_node_pool', `dr-primary-${role}`)
        .node_config_details[0].placement_configs.map(
          (place: { availability_domain: string; subnet_id: string }) =>
            `${place.availability_domain.slice(-4)} ${tenancy.resources.get(place.subnet_id)?.values.dns_label}`,
        );
    assert.deepEqual(placesOf('digest'), ['AD-2 nodes2', 'AD-3 nodes3']);
    assert.equal(placesOf('system').length, 3);
    for (const numbers of [[], [1, 2, 3]]) {
      tenancy.sparseDomains = numbers.map((number) => `us-chicago-1-AD-${number}`);
      assert.deepEqual(await deployment.plan('primary'), { ok: true, errors: '', warnings: '', changes: [] });
    }
  }));

test('a built site refuses another compartment, even with its outputs deleted', () =>
  withDeployment({ secondary: null }, async (deployment) => {
    await deployment.apply('primary');
    deployment.saved['env/primary/infra.json'] = null;
    deployment.set({ common: { oci: { compartmentId: 'ocid1.compartment.oc1..other' } } });
    assert.match((await deployment.plan('primary')).errors, /This state was built with.*standin.*other/);
  }));

test('sites in two compartments are refused', () =>
  withDeployment({ secondary: { oci: { compartmentId: 'ocid1.compartment.oc1..other' } } }, async (deployment) => {
    await deployment.apply('primary');
    await deployment.apply('secondary');
    assert.match((await deployment.plan('global')).errors, /Both sites must be in one compartment/);
  }));

test('with no account in the values, Terraform names the key to set', () =>
  withDeployment({ common: { oci: { compartmentId: undefined } } }, async (deployment) => {
    assert.match((await deployment.plan('primary')).errors, /Set oci.compartmentId/);
    assert.match((await deployment.plan('global')).errors, /Set oci.tenancyId, oci.compartmentId/);
  }));

test.run();
