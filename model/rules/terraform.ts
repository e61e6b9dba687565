// Values that render well, but that an apply would fail on or get wrong.
import { bucketName, replicaName } from '../buckets.js';
import { textAt } from '../json.js';
import { error, quote, warning, type Problem } from '../problem.js';
import { peerOf, type Pair, type Site } from '../site.js';
import { alarmsOf, parseImage } from '../tfvars/function.js';
import { siteOutputs } from '../tfvars/outputs.js';
import { laterGenerations, replicationOf } from '../tfvars/storage.js';

/** OCI takes ten on a resource, and the failover engine needs one on the steering policy. */
const MAX_TAGS = 9;

export function* accountRules(site: Site, pair: Pair): Generator<Problem> {
  const unset = ['oci.tenancyId', 'oci.compartmentId', 'oci.homeRegion'].filter((key) => !textAt(site.values, key));
  if (unset.length > 0 && site === pair.home) {
    const message = `Terraform needs ${unset.join(', ')}.`;
    yield warning(site.locate('oci'), message, `Set ${unset.length > 1 ? 'them' : 'it'} in env/common.yaml.`);
  }
  const tags = Object.keys(site.values.oci.tags).length;
  if (tags > MAX_TAGS) {
    const fix = `Keep ${MAX_TAGS} at most. OCI takes ten, and a failover adds one to the steering policy.`;
    yield error(site.locate('oci.tags'), `oci.tags has ${tags} tags.`, fix);
  }
  const [own, home] = [site.values.oci.compartmentId, pair.home.values.oci.compartmentId];
  if (own !== home) {
    const message = `oci.compartmentId is ${quote(own)}, but ${pair.home.name} has ${quote(home)}.`;
    const fix = 'infra/global needs both sites in one compartment. Set it once, in env/common.yaml.';
    yield warning(site.locate('oci.compartmentId'), message, fix);
  }
}

export function* buildableRules(site: Site, pair: Pair): Generator<Problem> {
  const { locate, recovery } = site;
  const peer = peerOf(pair, site);
  if (peer) {
    const [own, theirs] = [bucketName(site.values, 1), bucketName(peer.values, 1)];
    // IAM ignores case.
    const covered = (name: string): boolean => name.toLowerCase().startsWith(laterGenerations(peer).toLowerCase());
    if (covered(own) || own === replicaName(theirs) || (own !== theirs && own.toLowerCase() === theirs.toLowerCase())) {
      const message = `The bucket ${quote(own)} is named like one of ${peer.name}'s, so IAM could not tell them apart.`;
      yield error(locate('storage.bucket'), message, `Choose a storage.bucket that does not start with ${theirs}.`);
    }
  }
  if (recovery?.replica && !(peer && recovery.sourceBucket in replicationOf(pair, peer))) {
    const message = `Terraform replicates only the pair's own buckets, and ${quote(recovery.sourceBucket)} is not one.`;
    yield warning(locate('recoverFrom.replica'), message, `Replicate it to ${recovery.bucket} yourself.`);
  }
  for (const { role, shape, built } of site.nodePools) {
    if (!built || !/\.(A\d+|GPU\d*)\./.test(shape) || site.values.kubernetes.nodeImageId) continue;
    const key = `kubernetes.nodes.${role}.shape`;
    const fix = 'Use an x86 shape with no GPU, or set kubernetes.nodeImageId.';
    yield error(locate(key), `${key} is ${shape}, which the default node image does not run on.`, fix);
  }
  yield* functionImageRules(site);
}

function* functionImageRules(site: Site): Generator<Problem> {
  const given = site.values.failover.image;
  if (!given || alarmsOf(site).length === 0) return;
  const image = parseImage(given);
  const namespace = textAt(siteOutputs(site), 'object_storage_namespace') ?? image?.namespace;
  // A region also goes by a three-letter key, which is taken on trust.
  const hosts = new RegExp(`^((${site.region}|[a-z]{3})\\.ocir\\.io|ocir\\.${site.region}\\.oci\\.[a-z0-9.]+)$`);
  if (image && hosts.test(image.host) && image.namespace === namespace) return;
  yield error(
    site.locate('failover.image'),
    `failover.image is ${quote(given)}, but a function runs only a tagged image from this tenancy's registry in ${site.region}.`,
    `Push it to ${site.region}.ocir.io, or set failover.triggers: [watcher].`,
  );
}
