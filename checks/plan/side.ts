// The two sides of a plan: what a commit holds, and what the working tree renders.
import { parse } from 'yaml';
import { valueAt } from '../../model/json.js';
import type { RenderedObject } from '../../model/manifest.js';
import { NAMES } from '../../model/names.js';
import { resolvePair } from '../../model/pair.js';
import { attempt, warning, type Problem } from '../../model/problem.js';
import type { Pair, Site } from '../../model/site.js';
import { STAGE_WORDS, stageOf, type Stage } from '../../model/steps.js';
import { decodeText } from '../../model/text.js';
import { find, kubeObject, type KubeObject } from './objects.js';
import { dedicatedRoutes, podPoolsOf, type PodPool } from './pools.js';

/** `env/` and `dist/` at a ref, by path from the project. */
export interface Committed {
  readonly ref: string;
  /** Absent before the first commit. */
  readonly commit: string | undefined;
  readonly files: ReadonlyMap<string, Uint8Array>;
}

/** What a plan needs of a rendering. */
export interface Rendered {
  readonly pair: Pair;
  readonly warnings: readonly Problem[];
  readonly sites: readonly { readonly site: Site; readonly objects: readonly RenderedObject[] }[];
  readonly files: ReadonlyMap<string, string>;
}

export interface SiteSide {
  readonly name: string;
  /** Absent when the base's values cannot be read. */
  readonly site: Site | undefined;
  readonly stage: Stage;
  /** Terraform has built it or Argo CD has its manifests, so there is something to lose. */
  readonly live: boolean;
  readonly objects: readonly KubeObject[];
  readonly pools: readonly PodPool[];
}

export interface Side {
  readonly pair: Pair | undefined;
  readonly sites: ReadonlyMap<string, SiteSide>;
  /** By file. */
  readonly tfvars: ReadonlyMap<string, unknown>;
  readonly warnings: readonly Problem[];
}

const MANIFEST = /^dist\/([^/]+)\/([^/]+)\/[^/]+\.yaml$/;
const TFVARS = /^dist\/.*\.tfvars\.json$/;
const MAX_RENDERED_BYTES = 16 * 1024 * 1024;

export function renderedSide({ pair, sites, files, warnings }: Rendered): Side {
  const sides = pair.sites.map((site) => {
    const rendered = sites.find((candidate) => candidate.site.name === site.name)?.objects ?? [];
    const objects = rendered.flatMap(({ application, manifest }) => kubeObject(application, manifest) ?? []);
    return siteSide(site.name, site, stageOf(site), objects);
  });
  const tfvars = [...files].filter(([file]) => TFVARS.test(file));
  return {
    pair,
    sites: new Map(sides.map((side) => [side.name, side])),
    tfvars: new Map(tfvars.map(([file, text]) => [file, JSON.parse(text)])),
    warnings,
  };
}

/** Nothing is rendered again. A file that `rendered` has too, byte for byte, is not even parsed. */
export function committedSide({ ref, files }: Committed, rendered: Rendered): Side {
  const warnings: Problem[] = [];
  const warn = (file: string, message: string, fix: string): undefined =>
    void warnings.push(warning({ file }, `At ${ref}, ${message}`, fix));
  const read = (file: string, bytes: Uint8Array, parseText: (text: string) => unknown): unknown => {
    try {
      return parseText(decodeText(file, bytes, MAX_RENDERED_BYTES));
    } catch {
      return warn(file, 'this file cannot be parsed.', 'It is treated as missing.');
    }
  };

  const known = new Map(rendered.sites.flatMap(({ objects }) => objects.map((one) => [one.file, one.manifest])));
  const objects = new Map<string, KubeObject[]>();
  const tfvars = new Map<string, unknown>();
  for (const [file, bytes] of files) {
    if (TFVARS.test(file)) tfvars.set(file, read(file, bytes, JSON.parse));
    const [, site, application] = MANIFEST.exec(file) ?? [];
    if (!site || !application) continue;
    const same = known.has(file) && Buffer.from(rendered.files.get(file) ?? '').equals(bytes);
    const object = kubeObject(application, same ? known.get(file) : read(file, bytes, parseManifest));
    if (object) objects.set(site, [...(objects.get(site) ?? []), object]);
  }

  const env = new Map([...files].filter(([file]) => file.startsWith('env/')));
  const faults: Problem[] = [];
  const pair = env.size > 0 ? attempt(faults, () => resolvePair(env).pair) : undefined;
  if (!pair && files.size > 0) {
    const fix = 'The plan rests on dist/ alone, so a change of region, secrets.* or a fenced site is not checked.';
    warn(faults[0]?.at?.file ?? 'env', `the values cannot be read. ${faults[0]?.message ?? 'There are none.'}`, fix);
  }

  const sites = new Map<string, SiteSide>();
  for (const name of new Set([...(pair?.sites ?? []).map((site) => site.name), ...objects.keys()])) {
    const site = pair?.sites.find((candidate) => candidate.name === name);
    const own = objects.get(name) ?? [];
    const stage = site && own.length === 0 ? stageOf(site) : deployedStage(own, site);
    if (site?.infra && own.length === 0) {
      warn(`dist/${name}`, 'this folder is missing.', 'Every object counts as new, and no restart can be predicted.');
    } else if (site && stage !== stageOf(site)) {
      const message = `the manifests are ${STAGE_WORDS[stage]}, but the values say ${STAGE_WORDS[stageOf(site)]}.`;
      warn(`dist/${name}`, message, 'That commit skipped synth. The plan starts from dist/, as the cluster does.');
    }
    sites.set(name, siteSide(name, site, stage, own));
  }
  return { pair, sites, tfvars, warnings };
}

function parseManifest(text: string): unknown {
  return parse(text, { logLevel: 'error', uniqueKeys: false });
}

function siteSide(name: string, site: Site | undefined, stage: Stage, objects: readonly KubeObject[]): SiteSide {
  const live = objects.length > 0 || site?.infra !== undefined;
  return { name, site, stage, live, objects, pools: podPoolsOf(objects) };
}

/** The stage that the manifests put a cluster in. The values settle only what the manifests do not show. */
function deployedStage(objects: readonly KubeObject[], site: Site | undefined): Stage {
  const pools = podPoolsOf(objects);
  const stopped = valueAt(find(objects, 'Deployment', NAMES.operator)?.manifest, 'spec.replicas') === 0;
  const written = site && stageOf(site);
  if (stopped && pools.length === 0) return 'fenced';
  if (stopped && (written === 'standby' || pools[0]?.strategy === 'OnDelete')) return 'standby';
  if (written === 'none') return written;
  return dedicatedRoutes(objects).size > 0 ? 'active' : 'promoting';
}
