// What the stand-in provider builds in: regions that can go down, and the refusals that OCI documents.
import { createHash } from 'node:crypto';
import { GENERATED, LOOKUPS, RULES } from './services.js';

export class Refusal extends Error {}

export interface Resource {
  type: string;
  region: string;
  values: any;
}

/** The word in an OCID, where it is not the type's name without its service. */
const KINDS: Record<string, string> = {
  oci_dns_steering_policy: 'dnspolicy',
  oci_functions_function: 'fnfunc',
  oci_health_checks_http_monitor: 'httpmonitor',
};

const isIam = (type: string) => type.startsWith('oci_identity_');
const isGlobal = (type: string) => isIam(type) || type.startsWith('oci_dns_') || type.startsWith('tls_');

export class Tenancy {
  readonly resources = new Map<string, Resource>();
  readonly deleted: Resource[] = [];
  readonly down = new Set<string>();
  readonly calls: { region: string; type: string; write: boolean }[] = [];
  /** What people and Kubernetes make outside Terraform. */
  readonly balancers: { region: string; id: string; address: string; state: string }[] = [];
  readonly images: { region: string; repository: string; version: string; digest: string }[] = [];
  homeRegion = 'us-chicago-1';
  domains = 3;
  /** Availability domains with no Dense I/O hosts. */
  sparseDomains: string[] = [];
  nodeImages = [
    'Oracle-Linux-8.10-2026.06.15-0-OKE-1.35.2-990',
    'Oracle-Linux-8.10-2026.08.14-0-OKE-1.35.2-1402',
    'Oracle-Linux-8.10-aarch64-2026.09.01-0-OKE-1.35.2-1410',
    'Oracle-Linux-8.10-Gen2-GPU-2026.09.01-0-OKE-1.35.2-1410',
    'Oracle-Linux-8.10-2026.09.01-0-OKE-1.36.1-1410',
  ];
  private serial = 0;

  all(type: string, region?: string): any[] {
    const found = [...this.resources.values()].filter((one) => one.type === type && (!region || one.region === region));
    return found.map((one) => one.values);
  }

  shapesIn(domain: string) {
    return ['VM.Standard.E5.Flex', ...(this.sparseDomains.includes(domain) ? [] : ['VM.DenseIO.E5.Flex'])];
  }

  named(type: string, name: string) {
    return this.all(type).find((one) => [one.name, one.display_name, one.secret_name].includes(name));
  }

  read(region: string, type: string, id: string) {
    this.call(region, type, false);
    const found = this.resources.get(id);
    return found && (isGlobal(type) || found.region === region) ? found.values : null;
  }

  lookUp(region: string, type: string, config: any) {
    this.call(region, type, false);
    return { ...config, id: type, ...LOOKUPS[type](this, region, config) };
  }

  /** Creates when there is no id, and deletes when there are no values. */
  write(region: string, type: string, id: string | undefined, values: any) {
    this.call(region, type, true);
    if (isIam(type) && region !== this.homeRegion) throw new Refusal(`403: ${type} is written in ${this.homeRegion}`);
    if (!values) {
      this.deleted.push(this.resources.get(id!)!);
      this.resources.delete(id!);
      return null;
    }
    if (!isGlobal(type)) this.refuseOtherRegions(region, type, values);
    const refusal = RULES[type]?.(this, region, values, id === undefined);
    if (refusal) throw new Refusal(`400: ${type}: ${refusal}`);
    const written = id ? values : { ...GENERATED[type]?.(this, region), ...values, id: this.newId(type, region) };
    this.resources.set(written.id, { type, region, values: written });
    return written;
  }

  newId(type: string, region: string) {
    const kind = KINDS[type] ?? type.split('_').slice(2).join('');
    const unique = createHash('sha256').update(String(++this.serial)).digest('hex').slice(0, 12);
    return `ocid1.${kind}.oc1.${isGlobal(type) ? '' : region}.${unique}`;
  }

  private call(region: string, type: string, write: boolean) {
    this.calls.push({ region, type, write });
    if (this.down.has(region)) throw new Refusal(`${region} does not answer`);
  }

  /** Only a secret's replica may name something in another region. */
  private refuseOtherRegions(region: string, type: string, { replication_config, ...values }: any) {
    for (const [id, where] of JSON.stringify(values).matchAll(/ocid1\.\w+\.oc1\.([\w-]+)\.\w+/g)) {
      if (where !== region) throw new Refusal(`404: ${type} in ${region} cannot see ${id}`);
    }
  }
}
