// The user's own LogScale variables. No message here quotes a value, since any may be a secret.
import { textAt, valueAt } from '../model/json.js';
import { clusterNames, NAMESPACES } from '../model/names.js';
import { error, quote } from '../model/problem.js';
import { managedVariable } from '../model/rules/logscale.js';
import { looksSecret } from '../model/rules/secrets.js';
import { typedScalar } from '../model/values/scalars.js';
import { isPlaceholder, scalarText, type Cluster } from './cluster.js';
import { FIELDS, fits, type Draft } from './draft.js';
import { SECRET_VARIABLES } from './variables.js';

const SOURCE = 'extra_user_logscale_envvars';
const ENV_SECRET = 'logscale-env';
export const CERTIFICATE_FILE = 'idp.pem';

/** Variables that have a values key of their own. */
const KEYS: ReadonlyMap<string, string> = new Map([
  ['LOCAL_STORAGE_PERCENTAGE', 'logscale.localDiskPercent'],
  ['DEFAULT_DIGEST_REPLICATION_FACTOR', 'logscale.replicationFactor'],
  ['DEFAULT_SEGMENT_REPLICATION_FACTOR', 'logscale.replicationFactor'],
  ['HUMIO_KAFKA_TOPIC_PREFIX', 'kafka.topicPrefix'],
  ['S3_STORAGE_BUCKET', 'storage.bucket'],
  ['S3_STORAGE_ENDPOINT_BASE', 'storage.endpoint'],
]);

const SAML_KEYS: ReadonlyMap<string, string> = new Map([
  ['SAML_IDP_SIGN_ON_URL', 'logscale.saml.signOnUrl'],
  ['SAML_IDP_ENTITY_ID', 'logscale.saml.entityId'],
  ['AUTO_CREATE_USER_ON_SUCCESSFUL_LOGIN', 'logscale.saml.autoCreateUsers'],
]);

const SUSPECT_NAME = /PASSW|SECRET|CREDENTIAL|(^|[_-])(PASS|PWD|KEY|LICEN[CS]E|DSN|WEBHOOK(_URL)?)$/i;
const SUSPECT_TEXT = /eyJ[\w-]{8,}\.[\w-]{8,}\.|:\/\/[^/\s]*:[^/\s]+@|(passw\w*|secret|token|key)\s*=\s*\S|^Bearer /i;

/** Wider than what `synth` refuses: nobody has read these values with Git in mind. */
export function mayBeSecret(cluster: Cluster, name: string, value: string): boolean {
  const known = SECRET_VARIABLES.map((variable) => cluster.other(variable) ?? '').filter(({ length }) => length > 7);
  return (
    looksSecret(name, value) ||
    (SUSPECT_NAME.test(name) && !/^(true|false|\d{0,3})$/.test(value)) ||
    SUSPECT_TEXT.test(value) ||
    known.some((secret) => value.includes(secret))
  );
}

export function mapEnvironment(draft: Draft): void {
  const { cluster } = draft;
  const entries = new Map<string, unknown>();
  for (const [index, entry] of cluster.list(SOURCE).entries()) {
    const name = textAt(entry, 'name')?.trim() ?? '';
    // As in a pod, the last of two with one name wins.
    if (fits('logscale.env', { [name]: '' })) entries.set(name, entry);
    else {
      const fix = 'Write { name = "LETTERS_AND_DIGITS", value = "…" }.';
      draft.problems.push(error(cluster.at(SOURCE), `${SOURCE}[${index}] has no valid name.`, fix));
    }
  }
  const saml = textAt(entries.get('AUTHENTICATION_METHOD'), 'value') === 'saml';
  if (saml) for (const name of ['AUTHENTICATION_METHOD', 'SAML_IDP_CERTIFICATE']) entries.delete(name);

  for (const [name, entry] of entries) {
    const leaveOut = (why: string): void => draft.note(SOURCE, `The variable ${name} is left out.`, why);
    const value = scalarText(valueAt(entry, 'value'));
    const reference = {
      name: textAt(entry, 'valueFrom.secretKeyRef.name'),
      key: textAt(entry, 'valueFrom.secretKeyRef.key'),
    };
    const key = KEYS.get(name) ?? (saml ? SAML_KEYS.get(name) : undefined);
    const typed = key && value && typedScalar(value, true, FIELDS.get(key) ?? {});
    const managed = managedVariable(name);

    if (key && fits(key, typed) && !mayBeSecret(cluster, name, value ?? '')) draft.set(key, typed);
    else if (managed) leaveOut(`logscale-dr sets it. ${managed}`);
    else if (!value && valueAt(entry, 'valueFrom')) {
      if (fits('logscale.env', { [name]: { secretKeyRef: reference } })) {
        draft.set(['logscale', 'env', name], { secretKeyRef: reference });
      } else leaveOut('logscale.env takes a value, or a secretKeyRef with a name and a key. Add it with a patch.');
    } else if (mayBeSecret(cluster, name, value ?? '')) withhold(draft, name);
    else {
      draft.set(['logscale', 'env', name], value ?? '');
      if (!isPlaceholder(value)) continue;
      draft.gaps.push({
        key: `logscale.env.${name}`,
        at: cluster.at(SOURCE),
        cause: `${quote(value)} may be a placeholder`,
      });
    }
  }
  if (saml) needSaml(draft);
}

function withhold(draft: Draft, name: string): void {
  const inVault = `${draft.name}-${name.toLowerCase().replaceAll('_', '-')}`;
  draft.set(['logscale', 'env', name], { secretKeyRef: { name: ENV_SECRET, key: name } });
  if (draft.get('secrets.source') === 'vault') draft.set(['secrets', 'fromVault', ENV_SECRET, name], inVault);
  draft.secrets.push({ variable: name, secret: ENV_SECRET, key: name, inVault });
}

/** The certificate is in a Secret of the running cluster, and no variable holds it. */
function needSaml(draft: Draft): void {
  const at = draft.cluster.at(SOURCE);
  for (const [name, key] of [...SAML_KEYS].slice(0, 2)) {
    if (draft.settings.has(key)) continue;
    draft.set(key, null, { comment: `TODO: ${name}`, yields: true });
    draft.gaps.push({ key, at, cause: `${name} is missing, or is not a plain value that fits` });
  }
  const secret = clusterNames(draft.cluster.text('cluster_name')).idpCertificateSecret;
  draft.set('logscale.saml.certificateFile', CERTIFICATE_FILE, { yields: true });
  const cause = `save the certificate in the Secret ${NAMESPACES.logscale}/${secret} as env/${CERTIFICATE_FILE}`;
  draft.gaps.push({ key: 'logscale.saml.certificateFile', at, cause });
}
