import { readFileSync } from 'node:fs';
import { importTfvars, type ImportOptions } from '../../adopt/import.js';
import { reportOf } from '../../adopt/report.js';
import { loadPair } from '../../model/pair.js';
import { InputError } from '../../model/problem.js';

export const fixture = (name: string) => readFileSync(new URL(`fixtures/${name}`, import.meta.url), 'utf8');

export const REPO = 'git@example.com:ops/logs.git';

const REQUIRED = {
  region: 'us-chicago-1',
  tenancy_ocid: 'ocid1.tenancy.oc1..example',
  compartment_ocid: 'ocid1.compartment.oc1..example',
  cert_issuer_email: 'ops@example.com',
  dns_zone_name: 'example.com',
  global_logscale_hostname: 'logs',
  primary_logscale_hostname: 'first',
  secondary_logscale_hostname: 'second',
  public_lb_cidrs: ['203.0.113.0/24'],
  bastion_client_allow_list: ['203.0.113.7/32'],
};

/** A complete file for each role. `undefined` leaves a variable out. */
export const active = (more = {}) => ({
  ...REQUIRED,
  workspace_name: 'primary',
  cluster_name: 'one',
  dr: 'active',
  ...more,
});
export const standby = (more = {}) => ({
  ...active({ workspace_name: 'secondary', cluster_name: 'two', dr: 'standby' }),
  primary_remote_state_config: { backend: 'oci', workspace: 'primary', config: {} },
  ...more,
});

/** Text and bytes are read as they are; an object is written as JSON. */
export async function imported(files: (object | string)[], options: Partial<ImportOptions> = {}) {
  const inputs = files.map((file, index): [string, Uint8Array] => [
    `${'ab'[index]}.tfvars`,
    file instanceof Uint8Array ? file : Buffer.from(typeof file === 'string' ? file : JSON.stringify(file, null, 2)),
  ]);
  const result = await importTfvars(new Map(inputs), { env: new Map(), repoUrl: REPO, ...options });
  const env = new Map([
    ...(options.env ?? []),
    ...[...result.files].map(([file, text]) => [file, Buffer.from(text)]),
  ] as any);
  const sections = reportOf(result);
  return {
    ...result,
    env: env as Map<string, Uint8Array>,
    report: sections.flatMap(({ lines }) => lines).join('\n'),
    section: (title: string) => sections.find((one) => one.title.startsWith(title))?.lines.join('\n') ?? '',
    /** As `synth` reads them, so this throws if it would refuse. */
    get sites() {
      return loadPair(this.env).pair.sites;
    },
  };
}

export async function refused(...call: Parameters<typeof imported>) {
  try {
    await imported(...call);
  } catch (thrown) {
    if (thrown instanceof InputError) return thrown.message;
    throw thrown;
  }
  throw new Error('expected an InputError');
}
