import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { makePlan, type Plan } from '../checks/plan/plan.js';
import type { Committed } from '../checks/plan/side.js';
import type { EnvFiles } from '../model/env-files.js';
import { resolvePair } from '../model/pair.js';
import { error, InputError, reasonOf, warningsOrThrow } from '../model/problem.js';
import { samlProblems } from '../model/saml.js';
import { siteNamed } from '../model/site-named.js';
import { peerOf, type Pair, type Site } from '../model/site.js';
import { FENCED, STAGE_WORDS, stageOf, STEPS, type Stage, type Step, type StepCommand } from '../model/steps.js';
import type { Config } from './config.js';
import { writeDist } from './dist.js';
import { applyEdits, editsFor, type Edit } from './edit-values.js';
import { syncInfra } from './infra.js';
import { render, type Rendering } from './render.js';

export interface StepRequest {
  readonly command: StepCommand;
  readonly site: string;
  readonly keepPeer?: boolean;
  readonly accept?: readonly string[];
}

/** A step worked out in memory. */
export interface PreparedStep {
  readonly edits: readonly Edit[];
  readonly original: EnvFiles;
  readonly env: EnvFiles;
  readonly rendering: Rendering;
  readonly plan: Plan;
}

/** Writes nothing. Throws an InputError if the step does not apply, or its result does not render. */
export function prepareStep(request: StepRequest, original: EnvFiles, base: Committed, config?: Config): PreparedStep {
  const { pair, problems } = resolvePair(original);
  warningsOrThrow(problems);
  const site = siteNamed(pair, request.site);
  const step = stepFor(request.command, site, pair);
  const peer = peerOf(pair, site);
  const fences = step.fencesPeer && !request.keepPeer && peer?.role === 'active';
  const edits = [
    ...editsFor(original, pair, site, step.settings(site, pair)),
    ...(fences ? editsFor(original, pair, peer, FENCED) : []),
  ];
  const env = applyEdits(original, edits);
  const rendering = render(env, config);
  const expiry = rendering.pair.sites.flatMap((one) => samlProblems(one, new Date()));
  const warnings = warningsOrThrow([...rendering.warnings, ...expiry]);
  const plan = makePlan(base, { ...rendering, warnings }, request.accept);

  const committed = base.commit && plan.sites.find(({ name }) => name === site.name)?.from;
  if (step.follows && committed !== stageOf(site)) {
    const message = `${step.follows} is not committed, and ${site.name}'s cluster has to receive it on its own first.`;
    const fix = `Commit env/ and dist/, merge that, then run again: logscale-dr ${request.command} ${site.name}`;
    throw new InputError([error(site.locate('dr'), message, fix)]);
  }
  return { edits, original, env, rendering, plan };
}

/** Does what synth does too. The values and `dist/` are both saved, or neither. */
export function saveStep(root: string, { original, env, rendering }: PreparedStep): void {
  syncInfra(root);
  const saved: [path: string, bytes: Uint8Array][] = [];
  try {
    for (const [file, bytes] of original) {
      const edited = env.get(file);
      if (!edited || edited === bytes) continue;
      // In place, so that a link stays a link and the file keeps its mode.
      writeFileSync(join(root, file), edited);
      saved.push([join(root, file), bytes]);
    }
    writeDist(root, rendering.files);
  } catch (thrown) {
    for (const [path, bytes] of saved) writeFileSync(path, bytes);
    const fix = 'The values are as they were. Put that right, and run the step again.';
    throw new InputError([error(undefined, `The step could not be saved: ${reasonOf(thrown)}.`, fix)]);
  }
}

function stepFor(command: StepCommand, site: Site, pair: Pair): Step {
  const stepsFrom = (stage: Stage): Step[] => STEPS.filter(({ from }) => from.includes(stage));
  const stage = stageOf(site);
  const step = stepsFrom(stage).find((candidate) => candidate.command === command);
  if (!step) {
    const open = stepsFrom(stage).map((other) => `logscale-dr ${other.command} ${site.name}`);
    const fix = open.length > 0 ? `From here you can run: ${open.join(', or ')}` : 'Set dr: active to join a pair.';
    throw new InputError([
      error(site.locate('dr'), `${site.name} is ${STAGE_WORDS[stage]}, so ${command} does not apply.`, fix),
    ]);
  }
  const peer = peerOf(pair, site);
  if (command === 'rearm' && peer?.role === 'standby') {
    const message = `${site.name} is fenced, but ${peer.name} is still a standby, so there is no site to recover from.`;
    const fix = `Fail over to it, then run: logscale-dr promote ${peer.name}`;
    throw new InputError([error(peer.locate('dr'), message, fix)]);
  }
  return step;
}
