import assert from 'node:assert/strict';
import { parse } from 'yaml';
import { formatProblem } from '../../model/problem.js';
import type { Config } from '../../project/config.js';
import { render } from '../../project/render.js';
import { envWith, refusal, type Changes } from './env.js';

/** One site's objects, parsed back from the YAML as Kubernetes would read it. */
export class Objects {
  constructor(readonly all: any[]) {}

  ofKind(kind: string) {
    return this.all.filter((object) => object.kind === kind);
  }

  find(kind: string, name?: string) {
    return this.ofKind(kind).find((object) => name === undefined || object.metadata.name === name);
  }

  get(kind: string, name?: string) {
    return this.find(kind, name) ?? assert.fail(`no ${kind} ${name ?? ''}`);
  }

  /** The HumioCluster's common variables: a string, or the `valueFrom`. */
  get env(): Record<string, any> {
    const variables = this.get('HumioCluster').spec.commonEnvironmentVariables;
    return Object.fromEntries(variables.map(({ name, value, valueFrom }: any) => [name, value ?? valueFrom]));
  }
}

const parsed = new Map<string, unknown>();

function parseOnce(text: string) {
  if (!parsed.has(text)) parsed.set(text, parse(text, { version: '1.1' }));
  return parsed.get(text);
}

export function renderWith(changes: Changes = {}, config?: Config) {
  const rendering = render(envWith(changes), config);
  const objectsOf = (site: string) => {
    const files = [...rendering.files].filter(([file]) => file.startsWith(`dist/${site}/`) && file.endsWith('.yaml'));
    return new Objects(files.map(([, text]) => parseOnce(text)));
  };
  return {
    ...rendering,
    warningText: rendering.warnings.map(formatProblem).join('\n'),
    get primary() {
      return objectsOf('primary');
    },
    get secondary() {
      return objectsOf('secondary');
    },
  };
}

export const errorsWith = (changes: Changes, config?: Config) => refusal(() => render(envWith(changes), config));

/** The example's secondary at each point of its life. */
export const STAGES = {
  standby: {},
  phase1: { primary: { dr: 'fenced' }, secondary: { dr: 'active', dedicatedRouting: false } },
  phase2: { primary: { dr: 'fenced' }, secondary: { dr: 'active', dedicatedRouting: true } },
  fenced: { secondary: { dr: 'fenced' } },
  none: { primary: { dr: 'fenced' }, secondary: { dr: 'none', publicFqdn: 'logs.example.com' } },
} satisfies Record<string, Changes>;
