import type { Api } from '../api.js';
import { argoNamespace } from '../argocd.js';
import { each, type Pass } from '../loop.js';
import { condition, isReady, ownedBy, secretData, textOf, type KubeObject } from '../objects.js';
import type { Authority } from '../pki.js';

const namesAnnotation = 'cert-manager.io/alt-names';

/** Issues real certificates, all from the bed's one authority whatever the issuer. No challenge is solved. */
export function certManager(api: Api, authority: Authority): Pass {
  const report = (object: KubeObject, ready: boolean) => {
    const details = { reason: ready ? 'Ready' : 'Pending', observedGeneration: object.metadata.generation };
    const issuing = object.kind === 'Certificate' && !ready ? [condition(object, 'Issuing', true)] : [];
    return api.setStatus(object, { conditions: [...issuing, condition(object, 'Ready', ready, details)] });
  };

  async function checkIssuer(issuer: KubeObject): Promise<unknown> {
    const { ca } = issuer.spec;
    return report(issuer, !ca || Boolean(await api.get('Secret', ca.secretName, issuer.metadata.namespace)));
  }

  async function requestCertificates(ingress: KubeObject): Promise<void> {
    const name = ingress.metadata.annotations?.['cert-manager.io/cluster-issuer'];
    for (const { secretName, hosts } of name ? (ingress.spec.tls ?? []) : []) {
      const spec = { secretName, dnsNames: hosts, issuerRef: { kind: 'ClusterIssuer', name } };
      await api.ensure({ ...ownedBy(ingress, 'Certificate', secretName), spec });
    }
  }

  /** By default a Secret has no owner, and outlives its Certificate. */
  async function ownsSecrets(): Promise<boolean> {
    const application = await api.get('Application', 'cert-manager', argoNamespace);
    return application?.spec.source.helm.valuesObject.enableCertificateOwnerRef === true;
  }

  async function issue(certificate: KubeObject): Promise<unknown> {
    const { issuerRef, secretName, dnsNames = ['unnamed.test'] } = certificate.spec;
    const { namespace } = certificate.metadata;
    const issuer = await api.get(issuerRef.kind ?? 'Issuer', issuerRef.name, namespace);
    if (!isReady(issuer)) return report(certificate, false);

    const secret = await api.get('Secret', secretName, namespace);
    if (secret?.metadata.annotations?.[namesAnnotation] !== dnsNames.join()) {
      const { cert, key } = await authority.issue(dnsNames);
      const made = ownedBy(certificate, 'Secret', secretName, { annotations: { [namesAnnotation]: dnsNames.join() } });
      if (!(await ownsSecrets())) delete made.metadata.ownerReferences;
      await api.ensure({
        ...made,
        type: 'kubernetes.io/tls',
        data: secretData({ 'tls.crt': cert, 'tls.key': key, 'ca.crt': authority.cert }),
      });
    }
    return report(certificate, true);
  }

  async function injectAuthority(apiService: KubeObject): Promise<void> {
    const [namespace, name] = apiService.metadata.annotations?.['cert-manager.io/inject-ca-from']?.split('/') ?? [];
    const certificate = name ? await api.get('Certificate', name, namespace) : undefined;
    const ca = certificate && textOf(await api.get('Secret', certificate.spec.secretName, namespace))['ca.crt'];
    if (!ca) return;
    const caBundle = Buffer.from(ca).toString('base64');
    if (apiService.spec.caBundle !== caBundle) await api.patch(apiService, { spec: { caBundle } });
  }

  return async () => {
    await each([...(await api.list('ClusterIssuer')), ...(await api.list('Issuer'))], checkIssuer);
    await each(await api.list('Ingress'), requestCertificates);
    await each(await api.list('Certificate'), issue);
    await each(await api.list('APIService'), injectAuthority);
  };
}
