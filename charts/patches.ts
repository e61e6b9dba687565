import jsonPatch, { type Operation } from 'fast-json-patch';
import { describe, isManifest, type Manifest } from '../model/manifest.js';
import { error, InputError, reasonOf, warningsOrThrow, type Problem } from '../model/problem.js';
import type { Site } from '../model/site.js';
import { nearest } from '../model/spelling.js';
import type { Values } from '../model/values/schema.js';
import type { PlacedManifest } from './site.js';

type Patch = Values['patches'][number];

const targets = (patch: Patch, { kind, metadata }: Manifest): boolean =>
  kind === patch.kind && metadata.name === patch.name && (patch.namespace ?? metadata.namespace) === metadata.namespace;

/**
 * A patch may wait for an object that only the peer or another state has, so that it never blocks a fence or a
 * promotion. `possible` lists those objects, and is called only if a patch finds nothing.
 */
export function applyPatches(
  site: Site,
  placed: readonly PlacedManifest[],
  possible: () => Manifest[],
): PlacedManifest[] {
  const problems: Problem[] = [];
  const result = [...placed];
  for (const [index, patch] of site.values.patches.entries()) {
    const key = `patches[${index}]`;
    const [found, another] = result.filter(({ manifest }) => targets(patch, manifest));
    if (another) {
      problems.push(
        error(site.locate(key), `${key} matches more than one ${patch.kind} ${patch.name}.`, 'Add its namespace.'),
      );
    } else if (found) {
      result[result.indexOf(found)] = { ...found, manifest: patched(site, key, patch, found.manifest) };
    } else if (!possible().some((manifest) => targets(patch, manifest))) {
      const meant = nearest(
        `${patch.kind} ${patch.name}`,
        possible().map(({ kind, metadata }) => `${kind} ${metadata.name}`),
      );
      const fix = meant ? `Did you mean ${meant}?` : 'See dist/ for the kinds and names.';
      problems.push(
        error(site.locate(key), `${key} is for ${describe(patch.kind, patch)}, which is never rendered.`, fix),
      );
    }
  }
  warningsOrThrow(problems);
  return result;
}

function patched(site: Site, key: string, { ops }: Patch, original: Manifest): Manifest {
  let manifest = structuredClone(original);
  for (const [index, operation] of ops.entries()) {
    // A standby has no pools yet. Its other operations must still apply, or promotion would change its one pod.
    if (site.state.logscale === 'seed' && operation.path.startsWith('/spec/nodePools/')) continue;
    try {
      manifest = jsonPatch.applyOperation(manifest, operationOf(operation), true).newDocument;
      if (!isManifest(manifest)) throw new Error('the object would have no apiVersion, kind or name');
    } catch (thrown) {
      const cause = reasonOf(thrown).split('\n')[0];
      const message = `${key}.ops[${index}] cannot ${operation.op} ${operation.path} in ${site.name}'s ${original.kind} when dr is ${site.role}: ${cause}.`;
      const fix =
        'A patch must apply both before and after promotion. Compare the path with dist/; in a key, write "/" as ~1.';
      throw new InputError([error(site.locate(`${key}.ops[${index}]`), message, fix)]);
    }
  }
  return manifest;
}

function operationOf({ op, path, from, value }: Patch['ops'][number]): Operation {
  if (op === 'remove') return { op, path };
  if (op !== 'move' && op !== 'copy') return { op, path, value: structuredClone(value) };
  if (from === undefined) throw new Error('it has no "from"');
  return { op, path, from };
}
