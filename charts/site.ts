import { App, Chart } from 'cdk8s';
import type { Kind } from '../model/kind.js';
import { isManifest, type Manifest } from '../model/manifest.js';
import { NAMES } from '../model/names.js';
import { error, InputError, reasonOf } from '../model/problem.js';
import type { BuiltSite, Pair } from '../model/site.js';
import { argocd, ROOT_FOLDER } from './argocd/applications.js';
import type { Component } from './component.js';

export interface PlacedManifest {
  /** The folder under `dist/<site>/`. */
  readonly application: string;
  readonly manifest: Manifest;
}

/** Every object of one site. The Applications come from the same list as the folders, so the two cannot disagree. */
export function siteManifests(
  site: BuiltSite,
  pair: Pair,
  all: readonly Component[],
  kinds: readonly Kind[],
): PlacedManifest[] {
  const clusterScoped = new Set(
    kinds.filter((kind) => !kind.namespaced).map(({ apiVersion, kind }) => `${apiVersion}/${kind}`),
  );

  const build = ({ name, namespace, render }: Component): PlacedManifest[] => {
    const chart = new Chart(new App(), name, {
      namespace,
      disableResourceNameHashes: true,
      labels: { 'app.kubernetes.io/part-of': NAMES.project },
    });
    try {
      render(chart, site, pair);
      return chart
        .toJson()
        .filter(isManifest)
        .map((manifest) => {
          const { namespace: _, ...unscoped } = manifest.metadata;
          const metadata = clusterScoped.has(`${manifest.apiVersion}/${manifest.kind}`) ? unscoped : manifest.metadata;
          return { application: name, manifest: { ...manifest, metadata } };
        });
    } catch (thrown) {
      if (thrown instanceof InputError) throw thrown;
      const message = `The ${name} chart failed for ${site.name}: ${reasonOf(thrown)}`;
      throw new InputError([
        error(undefined, message, 'If it is a chart of your own, correct it; otherwise report this.'),
      ]);
    }
  };

  const built = all
    .filter((component) => component.when?.(site) ?? true)
    .map((component) => ({ component, placed: build(component) }));
  const filled = built.filter(({ placed }) => placed.length > 0);
  const placed = filled.flatMap((entry) => entry.placed);
  const root = build({
    name: ROOT_FOLDER,
    namespace: site.values.argocd.namespace,
    render: (chart) =>
      argocd(
        chart,
        site,
        filled.map(({ component }) => component),
        placed.map(({ manifest }) => manifest),
      ),
  });
  return [...root, ...placed];
}
