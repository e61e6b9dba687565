// What the charts tell the failover engine. This file is part of the image, so it imports next to nothing.
import { isRecord, jsonOf, valueAt } from './json.js';

/** Where the engine finds its settings. They name everything else that it touches. */
export const SETTINGS_CONFIG_MAP = 'failover-settings';
export const SETTINGS_KEY = 'settings.json';
/** Serves /healthz, /readyz and /metrics. */
export const WATCHER_PORT = 8080;

export interface BucketAddress {
  readonly name: string;
  readonly region: string;
}

export interface FailoverSettings {
  readonly site: string;
  readonly clusterName: string;
  readonly generation: number;
  readonly triggers: readonly string[];
  readonly holdOffSeconds: number;
  readonly cooldownSeconds: number;
  readonly probeIntervalSeconds: number;
  readonly readyPods: number;
  readonly readyTimeoutSeconds: number;
  readonly skipStandbyCheck: boolean;
  readonly fqdn: string;
  readonly statusPath: string;
  /** This site's reserved address, which is how its answer is found in the steering policy. */
  readonly address: string;
  /** Absent until Terraform has built the peer. */
  readonly peerAddress?: string;
  /** Absent until Terraform has built the policy. */
  readonly steeringPolicyId?: string;
  readonly dnsRegion: string;
  /** Far from both sites. If none of them answers either, the fault is this site's own. */
  readonly witnessRegions: readonly string[];
  /** The domain under which OCI's APIs live. */
  readonly realm: string;
  readonly storageNamespace: string;
  readonly bucket: BucketAddress;
  readonly recoveryBucket: BucketAddress;
  readonly snapshotPrefix: string;
  readonly objects: {
    readonly progress: string;
    readonly operator: string;
    readonly podSelector: string;
    readonly internalTlsSecret: string;
    /** Absent when the user brings the certificate. */
    readonly certificate?: string;
    readonly ingressNamespace: string;
    readonly ingressController: string;
  };
}

const TYPES = {
  string: `site clusterName fqdn statusPath address peerAddress? steeringPolicyId? dnsRegion realm storageNamespace
    bucket.name bucket.region recoveryBucket.name recoveryBucket.region snapshotPrefix objects.progress objects.operator
    objects.podSelector objects.internalTlsSecret objects.certificate? objects.ingressNamespace objects.ingressController`,
  number: 'generation holdOffSeconds cooldownSeconds probeIntervalSeconds readyPods readyTimeoutSeconds',
  boolean: 'skipStandbyCheck',
  list: 'triggers witnessRegions',
};

function faultsOf(settings: unknown): string[] {
  return Object.entries(TYPES).flatMap(([type, paths]) =>
    paths.split(/\s+/).flatMap((spec) => {
      const path = spec.replace('?', '');
      const value = valueAt(settings, path);
      const fits = type === 'list' ? Array.isArray(value) : typeof value === type;
      return fits || (value === undefined && spec !== path) ? [] : `${path} is not a ${type}`;
    }),
  );
}

function isSettings(value: unknown): value is FailoverSettings {
  return isRecord(value) && faultsOf(value).length === 0;
}

/** Unknown keys pass, so that an older image reads a newer release's settings. */
export function parseSettings(text: string | undefined): FailoverSettings {
  const parsed = jsonOf(text ?? '');
  if (isSettings(parsed)) return parsed;
  const cause = isRecord(parsed) ? faultsOf(parsed).join(', ') : `${SETTINGS_KEY} is not a JSON object`;
  throw new Error(`ConfigMap ${SETTINGS_CONFIG_MAP} cannot be used: ${cause}. Let Argo CD sync it from dist/.`);
}
