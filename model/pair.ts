import { GLOBAL_INFRA_FILE, layoutOf, siteInfraFile, type EnvFiles } from './env-files.js';
import { readGlobalInfra, readSiteInfra } from './infra.js';
import { attempt, InputError, warningsOrThrow, type Problem } from './problem.js';
import { brokenRules, brokenSiteRules } from './rules/index.js';
import { samlOf } from './saml.js';
import { inZone, resolveSite, type Pair, type SiteInput } from './site.js';
import { readLayer, type Layer } from './values/layer.js';
import { mergeLayers } from './values/merge.js';

export interface LoadedPair {
  readonly pair: Pair;
  readonly warnings: readonly Problem[];
}

/** Values in, one resolved and checked Pair out. Throws an InputError that holds every error found. */
export function loadPair(files: EnvFiles): LoadedPair {
  const { pair, problems } = resolvePair(files);
  return { pair, warnings: warningsOrThrow([...problems, ...brokenRules(pair)]) };
}

/** The Pair before its rules are checked, with any faults that did not stop it from being read. */
export function resolvePair(files: EnvFiles): { pair: Pair; problems: Problem[] } {
  const layout = layoutOf(files);
  const problems: Problem[] = [];
  const read = <T>(file: string, parse: (file: string, bytes: Uint8Array) => T): T | undefined => {
    const bytes = files.get(file);
    return bytes && attempt(problems, () => parse(file, bytes));
  };
  const layer = (file: string): Layer | undefined => {
    const result = read(file, readLayer);
    for (const problem of result?.problems ?? []) problems.push(problem);
    return result;
  };

  const common = layout.common ? layer(layout.common) : undefined;
  const inputs = [...layout.sites].flatMap(([name, file]): SiteInput[] => {
    const own = layer(file);
    const infra = read(siteInfraFile(name), readSiteInfra);
    const merged = own && (common || !layout.common) ? attempt(problems, () => mergeLayers(common, own)) : undefined;
    return merged ? [{ ...merged, name, file, infra, saml: attempt(problems, () => samlOf(merged, files)) }] : [];
  });
  const infra = read(GLOBAL_INFRA_FILE, readGlobalInfra);

  const sites = inputs.map((input) =>
    resolveSite(
      input,
      inputs.find((other) => other !== input),
    ),
  );
  const [first] = sites;
  if (!first || sites.length < layout.sites.size) {
    throw new InputError([
      ...problems,
      ...sites.flatMap(brokenSiteRules).filter(({ severity }) => severity === 'error'),
    ]);
  }
  const home = sites.find((site) => site.name === first.values.secrets.homeSite) ?? first;
  return { pair: { sites, home, globalFqdn: inZone(first.values.dns.globalHost, first.values), infra }, problems };
}
