import { recordAt, valueAt } from '../model/json.js';
import type { Kind } from '../model/kind.js';
import { describe, type Manifest, type RenderedObject } from '../model/manifest.js';
import { error, quote, type Problem } from '../model/problem.js';
import type { Site } from '../model/site.js';
import { SHAPES } from '../model/values/fields.js';
import { inventoryOf, type Inventory } from './inventory.js';
import { mentionsIn } from './mentions.js';
import { podsOf, selects, type PodGroup } from './pods.js';
import { schemaFaults } from './schemas.js';

type Fault = readonly [message: string, fix?: string];

/** Checks one site's objects, each against its schema and all against each other. */
export function checkObjects(site: Site, objects: readonly RenderedObject[], kinds: readonly Kind[]): Problem[] {
  const manifests = objects.map(({ manifest }) => manifest);
  const inventory = inventoryOf(site, manifests);
  const pods = manifests.flatMap(podsOf);
  const claimed = new Set<string>();

  function* faultsOf({ file, manifest }: RenderedObject): Generator<Fault> {
    for (const claim of [file, describe(manifest.kind, manifest.metadata)]) {
      if (claimed.has(claim)) yield [`there is another ${claim}.`, 'Rename one of the two.'];
      claimed.add(claim);
    }
    for (const message of schemaFaults(manifest, kinds)) yield [message];
    yield* referenceFaults(manifest, inventory);
    yield* podFaults(manifest);
    if (manifest.kind === 'Service') yield* serviceFaults(site, manifest, pods);
    if (manifest.kind === 'Secret' && manifest.metadata.name !== site.names.idpCertificateSecret) {
      yield ['its values would be committed.', 'Use secrets.fromVault, or an ExternalSecret.'];
    }
  }

  return objects.flatMap((object) => {
    const { kind, metadata } = object.manifest;
    const patch = site.values.patches.findLastIndex(
      (candidate) => candidate.kind === kind && candidate.name === metadata.name,
    );
    const at = patch < 0 ? { file: object.file } : site.locate(`patches[${patch}]`);
    const usualFix = patch < 0 ? 'Correct the chart or the value that it comes from.' : 'Correct the patch.';
    return [...faultsOf(object)].map(([message, fix]) =>
      error(at, `${describe(kind, metadata)}: ${message}`, fix ?? usualFix),
    );
  });
}

function* referenceFaults(manifest: Manifest, inventory: Inventory): Generator<Fault> {
  for (const { kind, name, namespace, key } of mentionsIn(manifest)) {
    const wanted = describe(kind, { name, namespace });
    const keys = inventory.get(wanted);
    if (!inventory.has(wanted)) {
      const entry = `{ kind: ${kind}, name: ${name}${namespace ? `, namespace: ${namespace}` : ''} }`;
      yield [`it names ${wanted}, which nothing makes.`, `If you make it yourself, add ${entry} to supplied.`];
    } else if (key !== undefined && keys && !keys.includes(key)) {
      yield [`it names ${quote(key)} in ${wanted}, which has only ${keys.join(', ')}.`];
    }
  }
}

const PINNED_IMAGE = new RegExp(SHAPES.image.pattern);

function* podFaults(manifest: Manifest): Generator<Fault> {
  for (const group of podsOf(manifest)) {
    for (const image of group.images) {
      if (!PINNED_IMAGE.test(image)) yield [`its image is ${quote(image)}.`, `It must be ${SHAPES.image.expected}.`];
    }
    if (!selects(recordAt(manifest, 'spec.selector.matchLabels'), group))
      yield ['its selector does not match its own pods.'];
  }
}

function* serviceFaults(site: Site, service: Manifest, pods: readonly PodGroup[]): Generator<Fault> {
  const { name, namespace } = service.metadata;
  // A fenced site has no LogScale pods, and a standby with dedicated routing has had its warning.
  const routesToLogscale = name === site.names.uiService || name === site.names.ingestService;
  const exempt = site.state.logscale === 'absent' || (routesToLogscale && site.state.armed && site.dedicatedRouting);
  if (exempt || valueAt(service, 'spec.selector') === undefined) return;
  const selector = recordAt(service, 'spec.selector');
  if (!pods.some((group) => group.namespace === namespace && selects(selector, group))) {
    yield [`its selector ${quote(selector)} matches no pod while dr is ${site.role}.`];
  }
}
