// What `status` reads. Each part is an Error when it could not be read, and nothing here writes.
import type { FailoverSettings } from '../../model/failover-settings.js';
import { logscalePodSelector } from '../../model/failover.js';
import { LABELS, NAMES, NAMESPACES } from '../../model/names.js';
import { secretsOf, type SecretNeed } from '../../model/secrets.js';
import { isBuilt, type Pair, type Site } from '../../model/site.js';
import { clusterPorts, operatorOf } from '../clients/cluster.js';
import { inNamespace, type Kind, type KubeObject } from '../clients/kubernetes.js';
import { isBucketEmpty, newestSnapshot, readPolicy } from '../clients/oci.js';
import { probe } from '../clients/probe.js';
import { orError } from '../engine/engine.js';
import type { Sample } from '../engine/evidence.js';
import type { Operator, StoredProgress } from '../engine/observation.js';
import type { Policy } from '../engine/steering.js';
import { plannedSettings, type Session } from '../session.js';

export type Read<T> = T | Error;
type Found = Read<KubeObject | undefined>;

export interface StandbyView {
  readonly settings: FailoverSettings;
  readonly stored: Read<StoredProgress>;
  readonly bucketEmpty: Read<boolean>;
  readonly snapshotAt: Read<number | null>;
  readonly watcher: Found;
}

export interface ClusterView {
  readonly humio: KubeObject | undefined;
  readonly operator: Operator | undefined;
  readonly pods: readonly KubeObject[];
  /** Present when the cluster is a standby, whatever the working tree says. */
  readonly standby: StandbyView | undefined;
  readonly applications: Read<readonly KubeObject[]>;
  readonly nodes: Read<readonly KubeObject[]>;
  readonly kafka: Found;
  readonly ingress: Found;
  readonly alerts: Found;
  readonly certificate: Found;
  readonly secrets: Read<readonly (readonly [SecretNeed, KubeObject | undefined])[]>;
}

export interface SiteView {
  readonly site: Site;
  readonly cluster: Read<ClusterView>;
  readonly answer: Sample;
}

export interface PairView {
  readonly now: number;
  readonly pair: Pair;
  readonly sites: readonly SiteView[];
  /** Undefined when no site answers to a global name. */
  readonly policy: Read<Policy> | undefined;
}

/** Everything is read at once, so a dead site costs one deadline and no more. */
export async function readPair(session: Session): Promise<PairView> {
  const { pair, cloud, probing } = session;
  const paired = pair.sites.filter((site) => site.state.paired);
  // A standby's region is the one that should still be there.
  const asker =
    paired.find((site) => site.state.armed) ?? paired.find((site) => site.state.logscale === 'full') ?? paired[0];
  const policyFrom = async (site: Site): Promise<Policy> => readPolicy(cloud, plannedSettings(pair, site));
  const readSite = async (site: Site): Promise<SiteView> => {
    const [cluster, answer] = await Promise.all([
      orError(readCluster(session, site)),
      isBuilt(site)
        ? probe(probing, plannedSettings(pair, site), site.infra.loadBalancerIp)
        : { state: 'unclear' as const, detail: 'The site has no address yet.' },
    ]);
    return { site, cluster, answer };
  };
  const [policy, sites] = await Promise.all([
    asker && orError(policyFrom(asker)),
    Promise.all(pair.sites.map(readSite)),
  ]);
  return { now: Date.now(), pair, sites, policy };
}

async function readCluster(session: Session, site: Site): Promise<ClusterView> {
  const connection = await session.connect(site);
  const api = inNamespace(connection, NAMESPACES.logscale);
  const ports = clusterPorts(connection, NAMESPACES.logscale);
  const find = (kind: Kind, name: string, namespace: string = NAMESPACES.logscale): Promise<Found> =>
    orError(inNamespace(connection, namespace).get(kind, name));

  async function readStandby(): Promise<StandbyView | undefined> {
    const settings = await ports.settings();
    if (!settings) return undefined;
    const [stored, bucketEmpty, snapshotAt, watcher] = await Promise.all([
      orError(ports.progress(settings)),
      orError(isBucketEmpty(session.cloud, settings)),
      orError(newestSnapshot(session.cloud, settings)),
      find('Deployment', NAMES.watcher),
    ]);
    return { settings, stored, bucketEmpty, snapshotAt, watcher };
  }
  const readSecret = async (need: SecretNeed): Promise<[SecretNeed, KubeObject | undefined]> => [
    need,
    await inNamespace(connection, need.namespace).get('Secret', need.name),
  ];

  const [humio, deployment, pods, standby, applications, nodes, kafka, ingress, alerts, certificate, secrets] =
    await Promise.all([
      api.get('HumioCluster', site.clusterName),
      api.get('Deployment', NAMES.operator),
      api.list('Pod', logscalePodSelector(site)),
      readStandby(),
      orError(inNamespace(connection, site.values.argocd.namespace).list('Application')),
      orError(api.list('Node', LABELS.node)),
      site.kafka.brokers && find('Kafka', site.names.kafka),
      find('Deployment', NAMES.ingressController, NAMESPACES.ingress),
      find('ConfigMap', site.names.alertsConfigMap),
      find('Secret', site.values.certificates.existingSecret ?? site.fqdn),
      orError(Promise.all(secretsOf(site).map(readSecret))),
    ]);
  const operator = deployment && operatorOf(deployment);
  return { humio, operator, pods, standby, applications, nodes, kafka, ingress, alerts, certificate, secrets };
}
