// A Plan in reading order, for the text and Markdown formats to lay out.
import { formatProblem } from '../../model/problem.js';
import { isServing } from '../../model/steps.js';
import type { Deletion } from './deletions.js';
import type { FieldChange } from './diff.js';
import { label, type ObjectChange } from './objects.js';
import type { Plan, SitePlan } from './plan.js';
import type { TerraformChange } from './terraform.js';
import { code, codeList, count, printable, shorten } from './wording.js';

export interface Section {
  readonly title: string;
  /** A part of the section before it. */
  readonly nested?: boolean;
  /** `prose` and `list` are sentences. `diff` and `verbatim` are shown as they are. */
  readonly style: 'prose' | 'list' | 'diff' | 'verbatim';
  readonly lines: readonly string[];
  readonly tone?: 'red' | 'yellow';
  /** The reader has to act on it. */
  readonly actionable?: boolean;
}

export interface Report {
  readonly title: string;
  readonly verdict: string;
  readonly sections: readonly Section[];
}

const SIGNS = { add: '+', change: '~', remove: '-' } as const;
const MAX_VALUE_LENGTH = 160;
const MAX_ROUTINE_DELETIONS = 5;

/** `acceptWith` words how this reader accepts an id. */
export function reportOf(plan: Plan, acceptWith: (id: string) => string): Report {
  const acceptance = ({ id, accepted }: { id: string; accepted: boolean }, open: string): string =>
    accepted ? 'ACCEPTED.' : `${open} ${acceptWith(id)}.`;
  const dangers = plan.dangers.map(
    (one) =>
      `${code(one.id)} on ${code(one.site)}: ${one.message}\n${one.fix}\n${acceptance(one, 'To go ahead anyway,')}`,
  );
  const needs = plan.preconditions.map(
    (one) => `${code(one.id)}: ${one.message}\nTest it: ${code(one.command)}\n${acceptance(one, 'When it holds,')}`,
  );
  const warnings = plan.warnings.flatMap((problem) => formatProblem(problem).split('\n')).map(printable);
  const next = plan.verdict === 'blocked' ? [] : byUrgency(plan.sites).flatMap((site) => site.next);
  const sections: Section[] = [
    { title: 'Dangers', style: 'list', lines: dangers, tone: 'red', actionable: true },
    { title: 'Must be true before merging', style: 'list', lines: needs, tone: 'yellow', actionable: true },
    ...(plan.changed ? plan.sites.flatMap(siteSections) : []),
    { title: 'Terraform', style: 'list', lines: plan.terraform.map(applyLine) },
    { title: 'After merging', style: 'list', lines: next, actionable: true },
    { title: 'Warnings', style: 'verbatim', lines: warnings, tone: 'yellow' },
    ...plan.sites.map((site): Section => {
      return { title: `Objects of ${code(site.name)}`, style: 'diff', lines: site.objects.flatMap(objectLines) };
    }),
    { title: 'Terraform inputs', style: 'diff', lines: plan.terraform.flatMap(inputLines) },
  ];
  const { ref, commit } = plan.base;
  return {
    title: `Plan against ${code(ref)}${commit && !commit.startsWith(ref) ? ` (${commit.slice(0, 7)})` : ''}`,
    verdict: verdictOf(plan),
    sections: sections.filter(({ lines }) => lines.length > 0),
  };
}

function verdictOf({ changed, verdict, dangers, preconditions, sites }: Plan): string {
  if (!changed) return 'Nothing changes in the clusters or in Terraform.';
  const open = (findings: readonly { id: string; accepted: boolean }[]): string =>
    codeList([...new Set(findings.filter(({ accepted }) => !accepted).map(({ id }) => id))]);
  const accepted = dangers.filter((danger) => danger.accepted).length;
  const opening = {
    blocked: `DO NOT MERGE: ${open(dangers)}.`,
    waiting: `Merge only after checking ${open(preconditions)}.`,
    clear: accepted > 0 ? `${count(accepted, 'danger')} accepted.` : 'No danger found.',
  }[verdict];
  const restarts = sites.flatMap((site) => site.restarts);
  const stopped = sites.filter(({ deletions }) => deletions.some(({ kind }) => kind === 'HumioCluster'));
  const refused = sites.flatMap((site) => site.immutable).filter(({ effect }) => effect !== 'ignored');
  const noneServes =
    sites.some(({ from }) => isServing(from ?? undefined)) && !sites.some(({ to }) => isServing(to ?? undefined));
  const outage =
    noneServes || [...restarts, ...sites.flatMap((site) => site.workloadRestarts)].some((one) => one.outage);
  return [
    opening,
    ...(stopped.length > 0 ? [`LogScale stops on ${codeList(stopped.map(({ name }) => name))}.`] : []),
    restarts.length > 0 ? `LogScale pods restart in ${count(restarts.length, 'pool')}.` : 'No LogScale pod restarts.',
    ...(outage ? ['Expect an OUTAGE.'] : []),
    ...(refused.length > 0 ? [`${count(refused.length, 'object')} cannot be changed in place.`] : []),
  ].join(' ');
}

/** What a fenced site needs can wait until the other one serves. */
function byUrgency(sites: readonly SitePlan[]): SitePlan[] {
  return sites.toSorted((a, b) => Number(a.to === 'fenced') - Number(b.to === 'fenced'));
}

function siteSections(site: SitePlan): Section[] {
  const list = (title: string, items: readonly { summary: string }[], more: readonly string[] = []): Section => {
    return { title, nested: true, style: 'list', lines: [...items.map(({ summary }) => summary), ...more] };
  };
  return [
    { title: `Site ${code(site.name)}`, style: 'prose', lines: [site.transition] },
    list('Pods', [...site.restarts, ...site.heldRestarts, ...site.workloadRestarts], site.notes),
    { title: 'Removed', nested: true, style: 'list', lines: removalLines(site.deletions) },
    list('Cannot change in place', site.immutable),
  ];
}

/** Many routine deletions would bury the ones that matter. The list of objects still names each. */
function removalLines(deletions: readonly Deletion[]): string[] {
  const routine = deletions.filter(({ holds, kept }) => !holds && !kept);
  if (routine.length <= MAX_ROUTINE_DELETIONS) return deletions.map(({ summary }) => summary);
  const kinds = [...new Set(routine.map(({ kind }) => kind))];
  return [
    ...deletions.filter((one) => !routine.includes(one)).map(({ summary }) => summary),
    `${routine.length} objects are deleted, of the kinds ${kinds.map(code).join(', ')}. The list of objects names them.`,
  ];
}

function applyLine({ root, site, file, action, inputs }: TerraformChange): string {
  const target = `${code(root)}${site ? ` for ${code(site)}` : ''}`;
  if (action === 'remove') return `${code(file)} goes. What ${target} built stays until you destroy it.`;
  const names = [...new Set(inputs.map(({ path }) => path.replace(/[.[].*/s, '')))];
  return `Apply ${target}: ${action === 'add' ? `${code(file)} is new` : `changes to ${codeList(names)}`}.`;
}

function objectLines(change: ObjectChange): string[] {
  return [`${SIGNS[change.action]} ${printable(label(change))}`, ...change.fields.map(fieldLine)];
}

function inputLines({ file, action, inputs }: TerraformChange): string[] {
  return [`${SIGNS[action]} ${printable(file)}`, ...inputs.map(fieldLine)];
}

function fieldLine({ path, from, to }: FieldChange): string {
  const sign = from === undefined ? SIGNS.add : to === undefined ? SIGNS.remove : SIGNS.change;
  const values = [from, to].filter((value) => value !== undefined).map((value) => JSON.stringify(value));
  const shown = values.map((text) => shorten(text, MAX_VALUE_LENGTH)).join(' → ');
  return printable(`${sign}     ${shorten(path, MAX_VALUE_LENGTH)}: ${shown}`);
}
