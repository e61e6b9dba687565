// Whether a TCP connection gets through, worked out from the rules, lists and routes that were applied.
import assert from 'node:assert/strict';
import { contains, formatCidr, parseCidr } from '../../model/cidr.js';
import { render } from '../../project/render.js';
import type { Deployment } from './deployment.js';

/** Something on the internet has only an address. */
export interface Host {
  address: string;
  subnet?: any;
  groups?: string[];
  isPublic?: boolean;
}

const within = (cidr: string, address: string) => {
  const range = parseCidr(cidr);
  return range !== undefined && contains(range, parseCidr(`${address}/32`)!);
};
const covers = (range: any, port: number) => !range || (range.min <= port && port <= range.max);
const carriesTcp = (rule: any) => ['all', '6'].includes(rule.protocol);

export class Network {
  constructor(private readonly deployment: Deployment) {}

  private byId(id: string) {
    return this.deployment.tenancy.resources.get(id) ?? assert.fail(`nothing has the id ${id}`);
  }

  private host(subnetId: string, groups: string[], isPublic = false): Host {
    const subnet = this.byId(subnetId).values;
    const address = formatCidr({ start: parseCidr(subnet.cidr_block)!.start + 5, prefix: 32 }).replace('/32', '');
    return { address, subnet, groups, isPublic: isPublic && !subnet.prohibit_public_ip_on_vnic };
  }

  /** Each host is placed where the applied resource, or the rendered Service, puts it. */
  hostsOf(name: string) {
    const { tenancy, env } = this.deployment;
    const { clusterName, infra } = this.deployment.site(name);
    const { objects } = render(env).sites.find(({ site }) => site.name === name)!;
    const service: any = objects.find(({ manifest }: any) => manifest.spec?.type === 'LoadBalancer')!.manifest;
    const annotated = (pattern: RegExp) =>
      Object.entries<string>(service.metadata.annotations).find(([key]) => pattern.test(key))![1];
    const [nodes] = tenancy.named('oci_containerengine_node_pool', `${clusterName}-ingress`).node_config_details;
    const [pods] = nodes.node_pool_pod_network_option_details;
    const [endpoint] = this.byId(infra.clusterId).values.endpoint_config;
    const inSite = (type: string, subnetOf: (one: any) => string) =>
      tenancy.all(type).find((one) => this.byId(subnetOf(one)).values.vcn_id === infra.outputs.vcn_id);
    const bastion = inSite('oci_bastion_bastion', (one) => one.target_subnet_id);
    const application = inSite('oci_functions_application', (one) => one.subnet_ids[0]);
    return {
      balancer: this.host(annotated(/subnet1?$/), [annotated(/network-security-groups$/)], true),
      sourceRanges: service.spec.loadBalancerSourceRanges as string[],
      workers: nodes.placement_configs.map(({ subnet_id }: any) => this.host(subnet_id, nodes.nsg_ids)) as Host[],
      pod: this.host(pods.pod_subnet_ids[0], pods.pod_nsg_ids),
      api: this.host(endpoint.subnet_id, endpoint.nsg_ids, endpoint.is_public_ip_enabled),
      bastion: bastion && this.host(bastion.target_subnet_id, []),
      function: application && this.host(application.subnet_ids[0], application.network_security_group_ids),
      /** Something that was put in the VCN, but in no group. */
      stray: this.host(nodes.placement_configs[0].subnet_id, []),
    };
  }

  /** Security groups and security lists add up. */
  admits(host: Host, direction: 'ingress' | 'egress', other: Host, port: number): boolean {
    const end = direction === 'ingress' ? 'source' : 'destination';
    const names = (rule: any) =>
      rule[`${end}_type`] === 'NETWORK_SECURITY_GROUP'
        ? other.groups?.includes(rule[end])
        : within(rule[end], other.address);
    const groupRules = this.deployment.tenancy
      .all('oci_core_network_security_group_security_rule')
      .filter(
        (rule) => host.groups!.includes(rule.network_security_group_id) && rule.direction === direction.toUpperCase(),
      );
    // A subnet that names no list has the VCN's default one.
    const lists = host.subnet.security_list_ids?.map((id: string) => this.byId(id).values) ?? [DEFAULT_LIST];
    return (
      groupRules.some(
        (rule) => carriesTcp(rule) && names(rule) && covers(rule.tcp_options[0]?.destination_port_range[0], port),
      ) ||
      lists
        .flatMap((list: any) => list[`${direction}_security_rules`])
        .some((rule: any) => carriesTcp(rule) && names(rule) && covers(rule.tcp_options[0], port))
    );
  }

  private gatewayOf({ subnet }: Host) {
    const route = this.byId(subnet.route_table_id).values.route_rules.find(
      (rule: any) => rule.destination === '0.0.0.0/0',
    );
    return this.byId(route.network_entity_id);
  }

  reaches(from: Host, to: Host, port: number): boolean {
    if (from.subnet && from.subnet.vcn_id === to.subnet?.vcn_id) {
      return this.admits(from, 'egress', to, port) && this.admits(to, 'ingress', from, port);
    }
    if (from.subnet) {
      const { nat_ip } = this.gatewayOf(from).values;
      const leaves = nat_ip !== undefined && this.admits(from, 'egress', { address: '192.0.2.99' }, port);
      return leaves && (!to.subnet || this.reaches({ address: nat_ip }, to, port));
    }
    const routed = to.isPublic && this.gatewayOf(to).type === 'oci_core_internet_gateway';
    return Boolean(routed) && this.admits(to, 'ingress', from, port);
  }

  /** The names of those `hosts` that get through. */
  whoReaches(hosts: Record<string, Host>, to: Host, port: number): string[] {
    return Object.keys(hosts).filter((name) => this.reaches(hosts[name], to, port));
  }
}

const DEFAULT_LIST = {
  ingress_security_rules: [{ protocol: '6', source: '0.0.0.0/0', tcp_options: [{ min: 22, max: 22 }] }],
  egress_security_rules: [{ protocol: 'all', destination: '0.0.0.0/0', tcp_options: [] }],
};
