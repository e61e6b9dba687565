import { formatCidr, parseCidr } from './cidr.js';
import type { Values } from './values/schema.js';

export type Subnets = Required<Values['network']['subnets']>;

/** Each subnet has the same place in every VCN, unless the values move it. */
export function subnetsOf({ vcnCidr, subnets }: Pick<Values['network'], 'vcnCidr' | 'subnets'>): Subnets {
  const base = parseCidr(vcnCidr)?.start ?? 0;
  const at = (thirdOctet: number, prefix: number): string => formatCidr({ start: base + thirdOctet * 256, prefix });
  return {
    endpoint: at(1, 28),
    loadBalancer: at(2, 24),
    pods: at(64, 18),
    nodes1: at(160, 20),
    nodes2: at(176, 20),
    nodes3: at(192, 20),
    bastion: at(250, 24),
    ...subnets,
  };
}
