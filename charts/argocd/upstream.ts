import type { ApplicationSpecSource } from '../../imports/argoproj.io.js';
import { NAMES, NAMESPACES } from '../../model/names.js';
import { SPARE_DISK_GI } from '../../model/nodes.js';
import type { Site } from '../../model/site.js';
import { VERSIONS } from '../../model/versions.js';
import { DEVICE_CLASS } from '../local-disks.js';
import { nodeSelector, onDataNodes } from '../placement.js';

/** An Application whose source is another project's release. */
export interface Upstream {
  readonly name: string;
  readonly namespace: string;
  readonly source: ApplicationSpecSource;
}

export const UPSTREAM_WAVE = 1;

export function upstreamOf(site: Site): Upstream[] {
  const onSystem = { nodeSelector: nodeSelector('system') };
  const helm = (
    repoUrl: string,
    chart: string,
    targetRevision: string,
    namespace: string,
    valuesObject: object,
  ): Upstream => {
    return {
      name: chart,
      namespace,
      source: { repoUrl, chart, targetRevision, helm: { releaseName: chart, valuesObject } },
    };
  };

  // All of them: the operator starts a controller for each kind.
  const humioCrds = {
    name: 'humio-crds',
    namespace: NAMESPACES.logscale,
    source: {
      repoUrl: 'https://github.com/humio/humio-operator.git',
      targetRevision: VERSIONS.humioOperator,
      path: 'config/crd/bases',
    },
  };
  // Needed even with the user's own certificate, because the operator issues each pod's through it.
  const certManager = helm(
    'https://charts.jetstack.io',
    NAMES.certManager,
    VERSIONS.certManager,
    NAMESPACES.certificates,
    {
      crds: { enabled: true, keep: true },
      // A fence takes the operator's CA. The Secret that trusts it must go too, or an unfenced site's operator is locked out.
      enableCertificateOwnerRef: true,
      global: { leaderElection: { namespace: NAMESPACES.certificates }, ...onSystem },
      // A hook would hold the sync open; retries already cover a webhook that is still starting.
      startupapicheck: { enabled: false },
    },
  );
  const strimzi = helm('quay.io/strimzi-helm', 'strimzi-kafka-operator', VERSIONS.strimzi, NAMESPACES.strimzi, {
    watchNamespaces: [NAMESPACES.logscale],
    watchAnyNamespace: false,
    extraEnvs: [{ name: 'STRIMZI_POD_SECURITY_PROVIDER_CLASS', value: 'restricted' }],
    ...onSystem,
  });
  const externalSecrets = helm(
    'https://charts.external-secrets.io',
    'external-secrets',
    VERSIONS.externalSecrets,
    NAMESPACES.externalSecrets,
    {
      installCRDs: true,
      global: onSystem,
    },
  );
  const topolvm = helm('https://topolvm.github.io/topolvm', 'topolvm', VERSIONS.topolvm, NAMESPACES.disks, {
    controller: {
      replicaCount: Math.min(2, site.nodePools.at(-1)?.count ?? 1),
      storageCapacityTracking: { enabled: true },
      ...onSystem,
    },
    lvmd: {
      deviceClasses: [
        { name: DEVICE_CLASS, 'volume-group': NAMES.volumeGroup, default: true, 'spare-gb': SPARE_DISK_GI },
      ],
      affinity: onDataNodes(site),
    },
    node: { affinity: onDataNodes(site) },
    storageClasses: [],
  });

  return [
    humioCrds,
    certManager,
    ...(site.kafka.brokers ? [strimzi] : []),
    ...(site.values.secrets.source === 'vault' ? [externalSecrets] : []),
    ...(site.localDisks ? [topolvm] : []),
  ];
}
