import { VERSIONS } from '../versions.js';
import { choice, dictionary, flag, list, ocid, optional, section, SHAPES, text, whole } from './fields.js';

export const oci = section(
  {
    tenancyId: optional(text(ocid('tenancy'), 'The tenancy. Terraform needs it.')),
    compartmentId: optional(text(ocid('compartment|tenancy'), 'Where everything is built. Terraform needs it.')),
    homeRegion: optional(text(SHAPES.region, "The tenancy's home region, where IAM is written. Terraform needs it.")),
    userEmail: optional(
      text(SHAPES.email, 'Each IAM service user gets a plus address of it. Default: `certificates.email`.'),
    ),
    tags: dictionary(
      { pattern: '^[!-\\-/-~]{1,100}$', expected: 'a tag key: ASCII with no dot or space' },
      text({ maxLength: 256, expected: 'at most 256 characters' }, 'The value.'),
      'Free-form tags for the OCI resources.',
    ),
  },
  'The OCI account.',
);

export const dns = section(
  {
    zone: optional(text(SHAPES.domain, 'The public OCI DNS zone. A pair needs it.')),
    globalHost: optional(text(SHAPES.label, 'The name in the zone that follows the serving site. A pair needs it.')),
    externalDns: flag("Publish and serve each site's own name too.", true),
    createZone: flag('Whether Terraform creates the zone, or finds it in the compartment.', true),
    ttl: whole(1, 300, 'Seconds for which resolvers keep the global name.', 30),
    healthChecks: flag('Probe both sites from outside, for dashboards. It never moves the name.', false),
  },
  'Host names.',
);

const cidr = text(SHAPES.cidr, 'An IPv4 range.');
const subnet = (use: string): typeof cidr => text(SHAPES.cidr, `${use} Default: its usual place in the VCN.`);

export const network = section(
  {
    publicLbCidrs: list(cidr, 'Who may reach LogScale. At least one.'),
    apiAccess: choice(['bastion', 'public'], 'How people reach the Kubernetes API.', 'bastion'),
    bastionCidrs: list(cidr, 'Who may use the bastion. At most 20, and never the whole internet.'),
    controlPlaneCidrs: list(cidr, 'Who may reach a public Kubernetes API. Never the whole internet.'),
    vcnCidr: text(SHAPES.cidr, "The site's VCN.", '10.0.0.0/16'),
    servicesCidr: text(SHAPES.cidr, 'Kubernetes Service addresses, outside the VCN.', '10.96.0.0/16'),
    subnets: section(
      {
        endpoint: optional(subnet('The Kubernetes API.')),
        loadBalancer: optional(subnet('The load balancer.')),
        pods: optional(subnet('Pod addresses.')),
        nodes1: optional(subnet('Nodes in the first availability domain.')),
        nodes2: optional(subnet('Nodes in the second.')),
        nodes3: optional(subnet('Nodes in the third.')),
        bastion: optional(subnet('The bastion.')),
      },
      'The seven subnets.',
    ),
    loadBalancer: section(
      {
        type: choice(['lb', 'nlb'], "The classic balancer, or the network one, which keeps clients' addresses.", 'lb'),
        minMbps: whole(10, 8000, 'Bandwidth that the classic balancer always has.', 10),
        maxMbps: whole(10, 8000, 'Bandwidth that it may grow to. This caps ingest.', 1000),
      },
      'The public load balancer.',
    ),
  },
  'Addresses, and who may connect.',
);

const nodePool = section(
  {
    count: optional(whole(0, 1000, 'Number of nodes. Default: one for each pod.')),
    shape: optional(
      text(
        { pattern: '^(VM|BM)(\\.[A-Za-z0-9]+)+$', expected: 'a compute shape, like VM.DenseIO.E5.Flex' },
        'Default: VM.DenseIO.E5.Flex where pods need local disks, otherwise VM.Standard.E5.Flex.',
      ),
    ),
    ocpus: optional(whole(1, 256, 'OCPUs for each node; one is two CPUs. Default: the fewest that hold the pod.')),
    memoryGb: optional(whole(1, 4096, 'Memory for each node. Default: the least that holds the pod.')),
  },
  'One OKE node pool.',
);

export const kubernetes = section(
  {
    version: text(
      { pattern: '^v?1\\.\\d+\\.\\d+$', expected: `a full release number, like ${VERSIONS.kubernetes}` },
      'The OKE version.',
      VERSIONS.kubernetes,
    ),
    nodeImageId: optional(text(ocid('image'), 'The node image. Default: an Oracle Linux 8 OKE image for the version.')),
    sshPublicKey: optional(
      text(
        { pattern: '^(ssh|ecdsa|sk)-\\S+ [A-Za-z0-9+/=]+( [ -~]*)?$', expected: 'one OpenSSH public key' },
        'Lets you log in to nodes through the bastion.',
      ),
    ),
    nodes: section(
      { digest: nodePool, ui: nodePool, ingest: nodePool, kafka: nodePool, ingress: nodePool, system: nodePool },
      'Overrides for the node pools. With `ingress.count: 0`, nginx runs on the system nodes.',
    ),
  },
  'The OKE cluster.',
);
