// The one schema: validation, the Values type, editor completion and the reference page all come from it.
import { Type, type Static } from '@sinclair/typebox';
import { MAX_CLUSTER_NAME } from '../names.js';
import { ROLES } from '../states.js';
import { IMAGES } from '../versions.js';
import { dns, kubernetes, network, oci } from './cloud.js';
import { choice, dictionary, flag, list, optional, record, section, SHAPES, text, whole } from './fields.js';
import { kafka, logscale } from './logscale.js';
import { failover, recoverFrom } from './recovery.js';

export const FORMAT_VERSION = 1;

const git = section(
  {
    repoUrl: text(
      { pattern: '^((https?|ssh|file)://[^\\s*]+|[\\w.-]+@[\\w.-]+:[^\\s*]+)$', expected: 'an HTTPS or SSH Git URL' },
      'This repository, as Argo CD reaches it.',
    ),
    revision: text(
      { pattern: '^\\w[\\w./+-]*$', expected: 'a branch, tag or commit' },
      'What Argo CD follows.',
      'main',
    ),
    path: text(
      { pattern: '^(?!(.*/)?\\.\\.(/|$))[\\w. -]+(/[\\w. -]+)*/?$', expected: 'a folder inside the repository' },
      'The folder that holds `env/` and `dist/`, if it is not the top of the repository.',
      '.',
    ),
  },
  'Where Argo CD finds the rendered files.',
);

const certificates = section(
  {
    email: optional(text(SHAPES.email, 'For the ACME account.')),
    challenge: choice(['auto', 'dns01', 'http01'], '`auto` is DNS-01 for a pair or a restricted balancer.', 'auto'),
    acmeServer: text(SHAPES.https, 'The ACME directory.', 'https://acme-v02.api.letsencrypt.org/directory'),
    existingSecret: optional(
      text(SHAPES.objectName, 'Your own TLS Secret, such as a wildcard. No issuer is rendered.'),
    ),
    webhookGroup: text(SHAPES.domain, 'The API group that the DNS-01 webhook serves.', 'acme.d-n.be'),
  },
  'The public certificate.',
);

const secrets = section(
  {
    source: choice(['vault', 'existing'], 'External Secrets on OCI Vault, or Secrets that you make yourself.', 'vault'),
    homeSite: optional(
      text(SHAPES.label, 'The site whose Vault holds the shared secrets. Never change it. Default: the first by name.'),
    ),
    encryptionKey: choice(
      ['generated', 'supplied'],
      'Whether Vault makes the storage key or you put yours in.',
      'generated',
    ),
    imagePullSecret: optional(
      text(SHAPES.objectName, 'A pull Secret for every workload, if you use a private mirror.'),
    ),
    fromVault: dictionary(
      SHAPES.objectName,
      dictionary(SHAPES.secretKey, text(SHAPES.secretKey, 'A Vault secret.'), 'Keys, and the Vault secret for each.'),
      'More Secrets for `logscale.env` to refer to: `{ smtp: { password: name-in-vault } }`.',
    ),
  },
  'Where secret values come from. None is ever written to `env/` or `dist/`.',
);

const storage = section(
  {
    bucket: optional(text(SHAPES.bucket, "The first generation's bucket. Default: `<clusterName>-logscale-data`.")),
    endpoint: optional(
      text(SHAPES.https, "Object Storage's S3 endpoint. Default: the region's, in the commercial realm."),
    ),
    className: optional(text(SHAPES.objectName, 'Your own storage class. TopoLVM and NVMe shapes are then left out.')),
  },
  'Buckets and local disks.',
);

const images = section(
  {
    logscale: text(SHAPES.repository, 'Tagged with `logscale.version`.', IMAGES.logscale),
    humioOperator: text(SHAPES.image, 'The operator.', IMAGES.humioOperator),
    humioHelper: text(SHAPES.image, "The init container of LogScale's pods.", IMAGES.humioHelper),
    nginx: text(SHAPES.image, 'The ingress controller.', IMAGES.nginx),
    externalDns: text(SHAPES.image, 'external-dns.', IMAGES.externalDns),
    dnsWebhook: text(SHAPES.image, "cert-manager's OCI webhook.", IMAGES.dnsWebhook),
    busybox: text(
      SHAPES.image,
      'Prepares the NVMe disks, and keeps images on a standby. It must be a static build.',
      IMAGES.busybox,
    ),
  },
  'Images, for a mirror or another build.',
);

const POINTER = { pattern: '^(/.*)+$', expected: 'a JSON Pointer, like /spec/replicas' };
const KIND = { pattern: '^[A-Z][A-Za-z0-9]*$', expected: 'a kind, like Deployment' };

const patch = record(
  {
    kind: text(KIND, "The object's kind."),
    name: text(SHAPES.line, 'Its name.'),
    namespace: optional(text(SHAPES.label, 'Its namespace, if two objects share the name.')),
    ops: Type.Array(
      record(
        {
          op: choice(['add', 'remove', 'replace', 'move', 'copy', 'test'], 'The operation.'),
          path: text(POINTER, 'Where.'),
          from: optional(text(POINTER, 'The source of `move` and `copy`.')),
          value: optional(Type.Unknown({ description: 'The value for `add`, `replace` and `test`.' })),
        },
        'One operation.',
      ),
      { description: 'JSON Patch operations, in order.', expected: 'a list' },
    ),
  },
  'One patch.',
);

const suppliedObject = record(
  {
    kind: text(KIND, "The object's kind."),
    name: text(SHAPES.line, 'Its name.'),
    namespace: optional(text(SHAPES.label, 'Its namespace, if it has one.')),
  },
  'One object.',
);

export const valuesSchema = record(
  {
    version: Type.Unsafe<typeof FORMAT_VERSION>({
      ...choice([FORMAT_VERSION], 'The format of these files.', FORMAT_VERSION),
      expected: `${FORMAT_VERSION}; a later format needs a later logscale-dr`,
    }),
    clusterName: text(
      {
        pattern: '^[a-z][a-z0-9-]*[a-z0-9]$',
        maxLength: MAX_CLUSTER_NAME,
        expected: `2 to ${MAX_CLUSTER_NAME} lower-case letters, digits and hyphens, starting with a letter`,
      },
      'Names the OKE cluster, the HumioCluster and the bucket. Never change it on a live site.',
    ),
    region: text(SHAPES.region, "The site's OCI region."),
    host: optional(text(SHAPES.label, "This site's own name in the zone, whatever its role.")),
    dr: choice(ROLES, 'The site\'s role. `""` means `none`.'),
    publicFqdn: optional(text(SHAPES.domain, 'The host name of a site with `dr: none`.')),
    dedicatedRouting: optional(
      flag('Send UI and ingest traffic to their own pools. Default: false on a standby, otherwise true.'),
    ),
    generation: whole(1, 999, 'Each generation has a new bucket and new Kafka topics. `rearm` raises it.', 1),
    recoverFrom: optional(recoverFrom),
    failover,
    git,
    argocd: section({ namespace: text(SHAPES.label, 'Where Argo CD runs.', 'argocd') }, "The site's own Argo CD."),
    oci,
    dns,
    certificates,
    secrets,
    network,
    logscale,
    kafka,
    storage,
    kubernetes,
    images,
    patches: list(patch, 'JSON Patches on rendered objects, for what no key covers. The result is checked.'),
    supplied: list(
      suppliedObject,
      'Objects that you make yourself, so that a patch or your own chart may refer to them.',
    ),
  },
  'The values of one site.',
);

export type Values = Static<typeof valuesSchema>;
