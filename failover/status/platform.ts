// What every site needs, whatever its role.
import { X509Certificate } from 'node:crypto';
import { listAt, textAt } from '../../model/json.js';
import { NAMES } from '../../model/names.js';
import type { Site } from '../../model/site.js';
import { entry } from '../clients/cluster.js';
import { countAt, isReady, nameOf, type KubeObject } from '../clients/kubernetes.js';
import { duration, INGRESS_DOWN } from '../engine/wording.js';
import { fail, judge, ok, warn, type Verdict, type Verdicts } from './verdict.js';
import type { ClusterView } from './view.js';

/** cert-manager renews well before this, so a certificate that gets here is not being renewed. */
const EXPIRING_MS = 14 * 86_400_000;

export function platformChecks(site: Site, cluster: ClusterView, now: number): Verdicts {
  return {
    kafka: site.kafka.brokers && judge(cluster.kafka, (kafka) => kafkaVerdict(site, kafka)),
    secrets: judge(cluster.secrets, (secrets) => {
      const missing = secrets.flatMap(([{ namespace, name, keys }, secret]) => {
        if (!secret) return `${namespace}/${name}`;
        const lacking = keys.filter((key) => entry(secret, 'data', key) === undefined);
        return lacking.map((key) => `key ${key} of ${namespace}/${name}`);
      });
      return missing.length > 0 ? fail(`Missing: ${missing.join(', ')}.`) : ok(`All ${secrets.length} are present.`);
    }),
    certificate: judge(cluster.certificate, (secret) => certificateVerdict(site.fqdn, secret, now)),
    ingress: judge(cluster.ingress, (deployment) => {
      const ready = countAt(deployment, 'status.readyReplicas');
      return ready > 0 ? ok(`Ready pods: ${ready}.`) : fail(INGRESS_DOWN);
    }),
  };
}

function kafkaVerdict({ names }: Site, kafka: KubeObject | undefined): Verdict {
  if (isReady(kafka)) return ok('Ready.');
  const cause = listAt(kafka, 'status.conditions').find((condition) => textAt(condition, 'type') === 'NotReady');
  return fail(
    `Kafka ${names.kafka} ${kafka ? 'is not ready' : 'does not exist'}. ${textAt(cause, 'message') ?? ''}`.trim(),
  );
}

function certificateVerdict(host: string, secret: KubeObject | undefined, now: number): Verdict {
  const pem = entry(secret, 'data', 'tls.crt');
  if (!pem) return fail(`There is no certificate for ${host}.`);
  let certificate: X509Certificate;
  try {
    certificate = new X509Certificate(Buffer.from(pem, 'base64'));
  } catch {
    return fail(`tls.crt of Secret ${nameOf(secret)} is not a certificate.`);
  }
  const leftMs = Date.parse(certificate.validTo) - now;
  if (!certificate.checkHost(host)) return fail(`The certificate in Secret ${nameOf(secret)} does not cover ${host}.`);
  if (leftMs <= 0) return fail(`The certificate for ${host} expired ${duration(-leftMs)} ago.`);
  if (Date.parse(certificate.validFrom) > now) return fail(`The certificate for ${host} is not valid yet.`);
  return (leftMs < EXPIRING_MS ? warn : ok)(`Valid for ${host} for ${duration(leftMs)} more.`);
}

export function argoVerdict(all: readonly KubeObject[]): Verdict {
  const ours = all.filter((application) => textAt(application, 'spec.project') === NAMES.project);
  if (ours.length === 0) return fail(`There is no Application in project ${NAMES.project}.`);
  const unlike = (path: string, good: string): string[] =>
    ours.flatMap((application) => {
      const state = textAt(application, path) ?? 'Unknown';
      return state === good ? [] : `${nameOf(application)} is ${state}`;
    });
  const unsynced = unlike('status.sync.status', 'Synced');
  const unhealthy = unlike('status.health.status', 'Healthy');
  if (unsynced.length > 0) return fail(`${unsynced.join(', ')}.`);
  return unhealthy.length > 0
    ? warn(`Synced, but ${unhealthy.join(', ')}.`)
    : ok(`All ${ours.length} Applications are synced.`);
}
