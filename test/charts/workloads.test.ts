import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import { chmodSync } from 'node:fs';
import { test } from 'uvu';
import { Project } from '../support/project.js';
import { renderWith } from '../support/render.js';

const { secondary } = renderWith();
const workloads = [...secondary.ofKind('Deployment'), ...secondary.ofKind('DaemonSet')];

test('every workload has requests, probes, a tight security context and a plain selector', () => {
  assert.ok(workloads.length >= 6);
  for (const { metadata, spec } of workloads) {
    const pod = spec.template.spec;
    assert.deepEqual(spec.selector.matchLabels, { 'app.kubernetes.io/name': metadata.name });
    assert.deepEqual(
      [pod.securityContext.runAsNonRoot, pod.securityContext.seccompProfile.type],
      [true, 'RuntimeDefault'],
    );
    for (const { resources, livenessProbe, readinessProbe, securityContext, image } of pod.containers) {
      assert.ok(resources.requests.cpu && resources.requests.memory && livenessProbe && readinessProbe, metadata.name);
      assert.deepEqual([securityContext.allowPrivilegeEscalation, securityContext.capabilities.drop], [false, ['ALL']]);
      assert.equal(securityContext.readOnlyRootFilesystem, metadata.name !== 'nginx-ingress-controller');
      assert.match(image, /^[\w-]+(\.[\w-]+)+\/.+:(?!latest)/);
    }
  }
});

test('a standby already has every image that a failover starts, on the nodes that will run it', () => {
  const { spec } = secondary.get('HumioCluster');
  const operator = secondary.get('Deployment', 'humio-operator').spec.template.spec;
  const nodesOf = ({ affinity }: any) =>
    affinity.nodeAffinity.requiredDuringSchedulingIgnoredDuringExecution.nodeSelectorTerms[0].matchExpressions.at(-1)
      .values[0];
  const cached = secondary
    .ofKind('DaemonSet')
    .filter(({ metadata }) => metadata.name.endsWith('image-cache'))
    .map(({ spec }) => spec.template.spec);
  assert.deepEqual(
    cached.map((pod) => [pod.containers[0].image, nodesOf(pod)]),
    [
      [spec.image, nodesOf(spec)],
      [spec.helperImage, nodesOf(spec)],
      [operator.containers[0].image, operator.nodeSelector['k8s-app']],
    ],
  );
});

test('only the step that prepares the disks is privileged', () => {
  const privileged = workloads.filter((workload) =>
    /"privileged":true|hostPID|hostPath/.test(JSON.stringify(workload)),
  );
  assert.deepEqual(
    privileged.map(({ metadata }) => metadata.name),
    ['nvme-volume-group'],
  );
});

/** Runs the rendered script against stand-ins for the node's disk tools, and returns the changes that it made. */
function prepareDisks({ blank, used, groupExists }: { blank: string[]; used: string[]; groupExists: boolean }) {
  const node = new Project();
  const tools = {
    lsblk: `printf '%s\\n' ${[...used, ...blank].join(' ')}`,
    wipefs: `case " ${used.join(' ')} " in *" $1 "*) echo signature ;; esac`,
    vgs: 'test -e group',
    vgcreate: 'echo "create $*"; : > group',
    vgextend: 'echo "extend $*"',
  };
  for (const [name, body] of Object.entries(tools)) {
    node.write(name, `#!/bin/sh\n${body}\n`);
    chmodSync(node.path(name), 0o755);
  }
  if (groupExists) node.write('group', '');
  const { command } = secondary.get('DaemonSet', 'nvme-volume-group').spec.template.spec.initContainers[0];
  const [shell, ...args] = command.slice(command.indexOf('--') + 1);
  const { status, stdout } = spawnSync(shell, args, { cwd: node.root, env: { PATH: node.root }, encoding: 'utf8' });
  return [status, stdout];
}

test('the volume group takes blank NVMe disks, and no others', () => {
  const fresh = prepareDisks({
    blank: ['/dev/sdb', '/dev/nvme1n1', '/dev/nvme2n1'],
    used: ['/dev/sda', '/dev/nvme0n1'],
    groupExists: false,
  });
  assert.deepEqual(fresh, [0, 'create nvme-vg /dev/nvme1n1\nextend nvme-vg /dev/nvme2n1\n']);
  assert.deepEqual(prepareDisks({ blank: [], used: ['/dev/nvme0n1'], groupExists: true }), [0, '']);
  assert.deepEqual(prepareDisks({ blank: ['/dev/sdb'], used: [], groupExists: false }), [1, '']);
});

test.run();
