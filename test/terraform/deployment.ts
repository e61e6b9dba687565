// A project in a temporary folder, with real Terraform applying it to a stand-in tenancy.
import assert from 'node:assert/strict';
import { spawn } from 'node:child_process';
import { chmodSync, mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { failoverImage } from '../../model/failover.js';
import { loadPair } from '../../model/pair.js';
import { formatProblem } from '../../model/problem.js';
import { infraRules } from '../../model/rules/infra.js';
import { globalTfvars, siteTfvars } from '../../model/tfvars.js';
import { parseImage } from '../../model/tfvars/function.js';
import { syncInfra } from '../../project/infra.js';
import { filesUnder } from '../../project/read.js';
import { envWith, type Changes } from '../support/env.js';
import { startProvider } from './stand-in/provider.js';
import { PublishedTypes } from './stand-in/schema.js';
import { Tenancy } from './stand-in/tenancy.js';

export const OCI_TYPES = new PublishedTypes('oci', '@pulumi/oci');
const TLS_TYPES = new PublishedTypes('tls', '@pulumi/tls');
export const ACCOUNT = { tenancyId: 'ocid1.tenancy.oc1..standin', compartmentId: 'ocid1.compartment.oc1..standin' };

/** A site's name, or `global`. */
type Target = string;

interface Outcome {
  ok: boolean;
  errors: string;
  warnings: string;
  /** Like `create oci_core_vcn.this`, sorted. */
  changes: string[];
}

export class Deployment {
  readonly root = mkdtempSync(join(tmpdir(), 'logscale-dr-terraform-'));
  readonly tenancy = new Tenancy();
  /** The infra.json files, by path. */
  readonly saved: Record<string, string | null> = {
    'env/infra.json': null,
    'env/primary/infra.json': null,
    'env/secondary/infra.json': null,
  };
  environment: NodeJS.ProcessEnv = {};
  private readonly initialised = new Set<Target>();
  private readonly stops: (() => void)[] = [];

  private constructor(public values: Changes) {}

  static async start(values: Changes = {}, ociTypes = OCI_TYPES) {
    const deployment = new Deployment(values);
    const { root, tenancy } = deployment;
    syncInfra(root);
    const named = () =>
      [...filesUnder(root, 'infra')]
        .filter((file) => file.endsWith('.tf'))
        .flatMap((file) => [...readFileSync(join(root, file), 'utf8').matchAll(/^(?:resource|data) "(\w+)"/gm)])
        .map((match) => match[1]);
    const [oci, tls] = await Promise.all([ociTypes, TLS_TYPES].map((types) => startProvider(types, tenancy, named)));
    deployment.stops.push(oci.stop, tls.stop);
    // With nowhere to install from, Terraform cannot reach for a registry.
    mkdirSync(join(root, 'mirror'));
    deployment.write(
      'cli.tfrc',
      `provider_installation {\n filesystem_mirror { path = ${JSON.stringify(join(root, 'mirror'))} }\n}\n`,
    );
    for (const folder of ['site', 'global']) {
      deployment.write(`infra/${folder}/backend.tf`, 'terraform {\n  backend "local" {}\n}\n');
    }
    // The stand-in's policies work at once, so a wait for one is only recorded.
    deployment.write('bin/sleep', '#!/bin/sh\necho "$1" >> "$HOME/waits"\n');
    chmodSync(join(root, 'bin/sleep'), 0o755);
    deployment.environment = {
      PATH: `${join(root, 'bin')}:${process.env.PATH}`,
      HOME: root,
      CHECKPOINT_DISABLE: '1',
      TF_INPUT: '0',
      TF_CLI_CONFIG_FILE: join(root, 'cli.tfrc'),
      TF_REATTACH_PROVIDERS: JSON.stringify({
        'registry.terraform.io/oracle/oci': oci.reattach,
        'registry.terraform.io/hashicorp/tls': tls.reattach,
      }),
    };
    return deployment;
  }

  stop() {
    for (const stop of this.stops) stop();
    rmSync(this.root, { recursive: true, force: true });
  }

  /** Changes the top-level keys that are given, and keeps the rest. */
  set(changes: Record<string, object | null>) {
    const values: any = this.values;
    const merged = Object.entries(changes).map(([layer, keys]) => [layer, keys && { ...values[layer], ...keys }]);
    this.values = { ...values, ...Object.fromEntries(merged) };
  }

  get env() {
    const common: any = this.values.common ?? {};
    return envWith({ ...this.values, common: { ...common, oci: { ...ACCOUNT, ...common.oci } }, files: this.saved });
  }

  get pair() {
    return loadPair(this.env).pair;
  }

  site(name: string): any {
    return this.pair.sites.find((site) => site.name === name);
  }

  /** What synth would say about the infrastructure. */
  get advice() {
    const { pair } = this;
    return pair.sites.flatMap((site) => [...infraRules(site, pair)].map(formatProblem)).join('\n');
  }

  outputs(target: Target): any {
    return target === 'global' ? this.pair.infra?.outputs : this.site(target).infra.outputs;
  }

  write(file: string, text: string) {
    mkdirSync(dirname(join(this.root, file)), { recursive: true });
    writeFileSync(join(this.root, file), text);
  }

  /** Writes the target's tfvars as synth would, and returns the flag that names them. */
  varFile(target: Target) {
    const { pair } = this;
    const file = target === 'global' ? 'dist/global.tfvars.json' : `dist/${target}/terraform.tfvars.json`;
    this.write(file, JSON.stringify(target === 'global' ? globalTfvars(pair) : siteTfvars(pair, this.site(target))));
    return `-var-file=../../${file}`;
  }

  async run(command: string, args: string[], environment: object = {}) {
    const child = spawn(command, args, { cwd: this.root, env: { ...this.environment, ...environment } });
    child.stdin.end();
    const output = { stdout: '', stderr: '' };
    child.stdout.setEncoding('utf8').on('data', (chunk) => (output.stdout += chunk));
    child.stderr.setEncoding('utf8').on('data', (chunk) => (output.stderr += chunk));
    const code = await new Promise((resolve, reject) => child.on('close', resolve).on('error', reject));
    return { ...output, ok: code === 0 };
  }

  async terraform(target: Target, ...args: string[]) {
    const chdir = `-chdir=infra/${target === 'global' ? 'global' : 'site'}`;
    const environment = { TF_DATA_DIR: `.terraform/${target}` };
    if (!this.initialised.has(target)) {
      const init = await this.run('terraform', [chdir, 'init', `-backend-config=path=${target}.tfstate`], environment);
      assert.ok(init.ok, init.stderr);
      this.initialised.add(target);
    }
    return this.run('terraform', [chdir, ...args], environment);
  }

  private async outcome(target: Target, ...args: string[]): Promise<Outcome> {
    const { ok, stdout, stderr } = await this.terraform(target, ...args, '-json');
    const events = stdout.split('\n').flatMap((line) => (line.startsWith('{') ? JSON.parse(line) : []));
    const said = (severity: string) =>
      events
        .filter(({ diagnostic }) => diagnostic?.severity === severity)
        .map(
          ({ diagnostic: { summary, detail, range } }) =>
            `${range?.filename}:${range?.start.line}: ${summary}: ${detail}`,
        )
        .join('\n');
    const changes = events
      .filter(({ type }) => type === 'planned_change')
      .map(({ change }) => `${change.action} ${change.resource.addr}`);
    return { ok, errors: said('error') + stderr, warnings: said('warning'), changes: changes.sort() };
  }

  /** With `valuesOf`, one site's values meet the other's state. */
  plan(target: Target, valuesOf = target) {
    return this.outcome(target, 'plan', this.varFile(valuesOf));
  }

  /** A plain apply that must succeed, followed by saving the outputs. */
  async apply(target: Target, ...flags: string[]) {
    const outcome = await this.outcome(target, 'apply', '-auto-approve', this.varFile(target), ...flags);
    assert.ok(outcome.ok, outcome.errors);
    const { stdout } = await this.terraform(target, 'output', '-json');
    this.saved[target === 'global' ? 'env/infra.json' : `env/${target}/infra.json`] = stdout;
    return outcome;
  }

  /** What the user and Argo CD do between the two applies of infra/global. */
  goLive() {
    for (const { name } of this.pair.sites) {
      const site = this.site(name);
      this.push(name, parseImage(failoverImage(site))!.tag);
      const id = this.tenancy.newId('oci_lb_load_balancer', site.region);
      this.tenancy.balancers.push({ region: site.region, id, address: site.infra.loadBalancerIp, state: 'ACTIVE' });
    }
  }

  push(name: string, version: string) {
    const site = this.site(name);
    const digest = `sha256:${String(this.tenancy.images.length).padStart(64, '0')}`;
    this.tenancy.images.push({
      region: site.region,
      repository: parseImage(failoverImage(site))!.repository,
      version,
      digest,
    });
    return digest;
  }

  /** The four applies. */
  async build() {
    for (const { name } of this.pair.sites) await this.apply(name);
    await this.apply('global');
    this.goLive();
    return this.apply('global');
  }
}

export async function withDeployment(
  values: Changes,
  use: (deployment: Deployment) => Promise<void>,
  types = OCI_TYPES,
) {
  const deployment = await Deployment.start(values, types);
  await use(deployment).finally(() => deployment.stop());
}
