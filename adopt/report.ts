import { distance } from 'fastest-levenshtein';
import { clusterNames, NAMESPACES, SECRET_KEYS } from '../model/names.js';
import { formatProblem, quote, type Location, type Problem } from '../model/problem.js';
import type { Section } from '../model/report.js';
import { nearest } from '../model/spelling.js';
import type { Draft } from './draft.js';
import type { Imported } from './import.js';
import { isMapped, MAPPED, SECRET_VARIABLES, UNNEEDED, VARIABLE_NAMES } from './variables.js';

export interface Outcome {
  readonly kind: 'mapped' | 'unneeded' | 'secret' | 'unknown';
  readonly detail: string;
}

/** What became of one variable of one file. */
export function outcomeOf(name: string, { skipped, redirected }: Draft): Outcome {
  if (SECRET_VARIABLES.includes(name)) return { kind: 'secret', detail: '' };
  const reason = isMapped(name) ? skipped.get(name) : UNNEEDED.get(name);
  if (reason) return { kind: 'unneeded', detail: reason };
  if (isMapped(name)) return { kind: 'mapped', detail: redirected.get(name) ?? MAPPED[name][0] };
  const meant = nearest(name, VARIABLE_NAMES);
  return {
    kind: 'unknown',
    detail:
      meant && distance(meant, name.toLowerCase()) <= 3
        ? `did you mean ${meant}?`
        : "not one of the vendor's variables",
  };
}

/** What the user must act on comes last, where a terminal leaves it in view. */
export function reportOf(imported: Imported): Section[] {
  const { drafts, gaps, kept, findings } = imported;
  const variables = (kind: Outcome['kind']): string[] =>
    bySite(drafts, (draft) =>
      [...draft.cluster.tfvars.assignments.keys()].flatMap((name): Row[] => {
        const outcome = outcomeOf(name, draft);
        return outcome.kind === kind ? [[/^[\w-]+$/.test(name) ? name : quote(name), outcome.detail]] : [];
      }),
    );
  const defaults = bySite(drafts, ({ defaulted }) => [...defaulted].map((name) => [name, quote(MAPPED[name][1])]));
  const refused = findings.filter(({ severity }) => severity === 'error');
  const gapRows = toldOnce(gaps, ({ key, cause }) => key + cause).map(([{ key, cause }, where]): Row => {
    return [key, `${cause}${where}${kept.has(key) ? '; the value in env/ is kept' : ''}`];
  });

  return [
    { title: 'Mapped', lines: variables('mapped') },
    { title: "Left out, so given the vendor's default", lines: defaults },
    { title: 'Not needed', lines: variables('unneeded') },
    { title: 'Unknown, and ignored', lines: variables('unknown') },
    { title: 'Kept from env/, so check them', lines: columns([...kept].map(([key, value]) => [key, quote(value)])) },
    { title: 'Secrets, never written to env/', lines: columns(secretRows(imported)) },
    {
      title: 'Before the first sync',
      lines: notes([
        ...drafts.flatMap(({ problems }) => problems),
        ...findings.filter((one) => !refused.includes(one)),
      ]),
    },
    { title: 'To fill in', lines: columns(gapRows) },
    { title: 'To correct, since synth refuses it', lines: refused.flatMap((one) => formatProblem(one).split('\n')) },
  ].filter(({ lines }) => lines.length > 0);
}

type Row = readonly [string, string];

function place({ file, line }: Location): string {
  return line ? `${file}:${line}` : file;
}

/** A row that holds for one site only says so, where the other site has the variable too. */
function bySite(drafts: readonly Draft[], rowsOf: (draft: Draft) => Row[]): string[] {
  const rows = drafts.map((draft) => ({ draft, own: new Map(rowsOf(draft)) }));
  return columns(
    rows.flatMap(({ draft, own }) =>
      [...own].map(([name, detail]): Row => {
        const differs = rows.some(
          (other) => other.own.get(name) !== detail && other.draft.cluster.tfvars.assignments.has(name),
        );
        return [name, differs ? `${detail} (${draft.name})` : detail];
      }),
    ),
  );
}

function columns(rows: readonly Row[]): string[] {
  const width = rows.reduce((widest, [{ length }]) => (length > 60 ? widest : Math.max(widest, length)), 0);
  return [...new Set(rows.map(([name, detail]) => `${name.padEnd(width)}  ${detail}`))];
}

/** What holds for both sites is told once, followed by both places. */
function toldOnce<T extends { at?: Location }>(items: readonly T[], identity: (item: T) => string): [T, string][] {
  const groups = new Map<string, { item: T; places: Set<string> }>();
  for (const item of items) {
    const group = groups.get(identity(item)) ?? { item, places: new Set() };
    if (item.at) group.places.add(place(item.at));
    groups.set(identity(item), group);
  }
  return [...groups.values()].map(({ item, places }) => [item, places.size > 0 ? ` (${[...places].join(', ')})` : '']);
}

function notes(problems: readonly Problem[]): string[] {
  const told = toldOnce(problems, ({ message, fix }) => message + fix);
  return told.flatMap(([{ message, fix }, where]) => [`- ${message}${where}`, `  ${fix}`]);
}

function secretRows({ drafts, secrets }: Imported): Row[] {
  return drafts.flatMap((draft): Row[] => {
    const inCluster = (secret: string, key: string): string =>
      `${draft.name}: Secret ${NAMESPACES.logscale}/${secret}, key ${key}`;
    const withheld = draft.secrets.map(({ variable, secret, key, inVault }): Row => {
      const running = SECRET_VARIABLES.includes(variable);
      if (secrets === 'existing') return [variable, `${inCluster(secret, key)}: ${running ? 'keep' : 'create'} it`];
      return [variable, `Vault secret ${inVault}${running ? ": put in the running cluster's value" : ''}`];
    });
    if (secrets === 'vault') return withheld;
    const storage = clusterNames(draft.text('clusterName') || 'CLUSTER').storageSecret;
    const credential = (name: string, key: string): Row => [name, `${inCluster(storage, key)}: create it`];
    return [
      ...withheld,
      credential('AWS_ACCESS_KEY_ID', SECRET_KEYS.accessKeyId),
      credential('AWS_SECRET_ACCESS_KEY', SECRET_KEYS.secretAccessKey),
    ];
  });
}
