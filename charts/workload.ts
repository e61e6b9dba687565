import type { Chart } from 'cdk8s';
import { k8s } from 'cdk8s-plus-28';
import type { Site } from '../model/site.js';
import type { PodFigures } from '../model/sizes.js';
import { nodeSelector } from './placement.js';

const NOBODY = 65534;

export const LOCKED_DOWN: k8s.SecurityContext = {
  allowPrivilegeEscalation: false,
  readOnlyRootFilesystem: true,
  capabilities: { drop: ['ALL'] },
};

export interface Workload {
  /** Without one, the pod gets no API token. */
  readonly account?: k8s.Subject;
  readonly runAs?: { readonly user: number; readonly group: number };
  /** Gets the workload's name, and a locked-down security context under any fields of its own. */
  readonly container: Omit<k8s.Container, 'name'>;
  /** More of the pod's spec. Without an affinity or a node selector, it runs on the system nodes. */
  readonly pod?: Partial<k8s.PodSpec>;
}

export interface Controller extends Workload {
  readonly replicas?: number;
  /** Default: Recreate, because two copies of a controller with no leader election would fight. */
  readonly strategy?: k8s.DeploymentStrategy;
}

export function podLabels(name: string): Record<string, string> {
  return { 'app.kubernetes.io/name': name };
}

export function controller(chart: Chart, site: Site, name: string, props: Controller): void {
  new k8s.KubeDeployment(chart, `deployment-${name}`, {
    metadata: { name, labels: podLabels(name) },
    spec: {
      replicas: props.replicas ?? 1,
      strategy: props.strategy ?? { type: 'Recreate' },
      ...pods(site, name, props),
    },
  });
}

export function daemon(chart: Chart, site: Site, name: string, props: Workload): void {
  new k8s.KubeDaemonSet(chart, `daemon-${name}`, {
    metadata: { name, labels: podLabels(name) },
    spec: pods(site, name, props),
  });
}

function pods(site: Site, name: string, props: Workload): Pick<k8s.DeploymentSpec, 'selector' | 'template'> {
  const { account, container, pod, runAs = { user: NOBODY, group: NOBODY } } = props;
  return {
    selector: { matchLabels: podLabels(name) },
    template: {
      metadata: { labels: podLabels(name) },
      spec: {
        serviceAccountName: account?.name,
        automountServiceAccountToken: account ? undefined : false,
        imagePullSecrets: pullSecrets(site),
        nodeSelector: pod?.affinity ? undefined : nodeSelector('system'),
        securityContext: {
          runAsNonRoot: true,
          runAsUser: runAs.user,
          runAsGroup: runAs.group,
          seccompProfile: { type: 'RuntimeDefault' },
        },
        containers: [{ name, ...container, securityContext: { ...LOCKED_DOWN, ...container.securityContext } }],
        ...pod,
      },
    },
  };
}

export function pullSecrets({ values }: Site): k8s.LocalObjectReference[] | undefined {
  return values.secrets.imagePullSecret ? [{ name: values.secrets.imagePullSecret }] : undefined;
}

/** Requests, and a memory limit. A CPU limit would only slow a controller down when it is most needed. */
export function resources(cpu: string, memory: string, memoryLimit = memory): k8s.ResourceRequirements {
  return {
    requests: { cpu: k8s.Quantity.fromString(cpu), memory: k8s.Quantity.fromString(memory) },
    limits: { memory: k8s.Quantity.fromString(memoryLimit) },
  };
}

/** Requests equal to limits, for the pods that have a node to themselves. */
export function guaranteed({ cpu, memoryGi }: PodFigures): Record<'requests' | 'limits', Record<string, string>> {
  const figures = { cpu: Number.isInteger(cpu) ? String(cpu) : `${Math.round(cpu * 1000)}m`, memory: `${memoryGi}Gi` };
  return { requests: figures, limits: figures };
}

type Probes = Pick<k8s.Container, 'livenessProbe' | 'readinessProbe'>;

export function httpProbes(port: number, { live = '/healthz', ready = '/healthz', scheme = 'HTTP' } = {}): Probes {
  const get = (path: string): k8s.HttpGetAction => ({ path, port: k8s.IntOrString.fromNumber(port), scheme });
  return {
    livenessProbe: { httpGet: get(live), initialDelaySeconds: 10, timeoutSeconds: 3, failureThreshold: 5 },
    readinessProbe: { httpGet: get(ready), timeoutSeconds: 3 },
  };
}

/** A container that only keeps its pod on the node. */
export function idle(image: string, sleep = '/bin/sleep'): Workload['container'] {
  const probe = { exec: { command: [sleep, '0'] }, periodSeconds: 60, timeoutSeconds: 5 };
  const command = [sleep, String(2 ** 31 - 1)];
  return { image, command, resources: resources('1m', '16Mi', '64Mi'), livenessProbe: probe, readinessProbe: probe };
}

export function flags(options: Record<string, string | number | undefined>): string[] {
  return Object.entries(options).flatMap(([name, value]) => (value === undefined ? [] : `--${name}=${value}`));
}

export function fromField(name: string, fieldPath: string): k8s.EnvVar {
  return { name, valueFrom: { fieldRef: { fieldPath } } };
}

export function servicePort(name: string, port: number, target = port): k8s.ServicePort {
  return { name, port, targetPort: k8s.IntOrString.fromNumber(target), protocol: 'TCP' };
}
