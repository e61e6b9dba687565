import { fields, flag, integer, list, oneOf, open, text, type CustomResource } from './shapes.js';

const apiVersion = 'cert-manager.io/v1';

const solver = fields({
  selector: open,
  dns01: fields({
    webhook: fields({ 'groupName! solverName!': text, config: open }),
    cnameStrategy: oneOf('None', 'Follow'),
    'acmeDNS azureDNS cloudDNS cloudflare rfc2136 route53': open,
  }),
  http01: fields({ ingress: fields({ 'ingressClassName serviceType': text, 'ingressTemplate podTemplate': open }) }),
});

const issuer = fields({
  acme: fields({
    'server! email caBundle preferredChain profile': text,
    'privateKeySecretRef!': fields({ 'name! key': text }),
    externalAccountBinding: open,
    solvers: list(solver),
  }),
  ca: fields({ 'secretName!': text }),
  'selfSigned vault venafi': open,
});

export const certManager: CustomResource[] = [
  { apiVersion, kind: 'Issuer', namespaced: true, spec: issuer },
  { apiVersion, kind: 'ClusterIssuer', namespaced: false, spec: issuer },
  {
    apiVersion,
    kind: 'Certificate',
    namespaced: true,
    spec: fields({
      'secretName! commonName duration renewBefore': text,
      'issuerRef!': fields({ 'name! kind group': text }),
      'dnsNames ipAddresses uris usages': list(text),
      isCA: flag,
      'renewBeforePercentage revisionHistoryLimit': integer,
      'privateKey keystores secretTemplate subject': open,
    }),
  },
];
