// The user's own access to the clusters. The image holds none of this.
import { existsSync } from 'node:fs';
import type { RequestOptions } from 'node:https';
import { homedir } from 'node:os';
import { delimiter, dirname, join } from 'node:path';
import { KubeConfig } from '@kubernetes/client-node/dist/config.js';
import { listAt } from '../../model/json.js';
import { error, InputError, quote, reasonOf } from '../../model/problem.js';
import type { Site } from '../../model/site.js';
import type { Connection } from './kubernetes.js';
import { readUserFile } from './user-file.js';

/** OKE's kubeconfig runs the OCI CLI for each token, which can hang on a dead region. */
const LOGIN_DEADLINE_MS = 15_000;
/** Longer than inside the cloud, since this is often a bastion tunnel. */
const REQUEST_DEADLINE_MS = 8000;
let loginsUnderWay = 0;

export const hasStuckLogin = (): boolean => loginsUnderWay > 0;

/** The file given, or else those of $KUBECONFIG, or else ~/.kube/config. Never a default server. */
export function loadKubeconfigs(given: string | undefined, listed = process.env.KUBECONFIG): KubeConfig[] {
  const usual = listed ? listed.split(delimiter) : [join(homedir(), '.kube', 'config')];
  return (given === undefined ? usual.filter((file) => existsSync(file)) : [given]).map((file) => {
    const text = readUserFile(file, 'Give your kubeconfig with --kubeconfig.');
    const config = new KubeConfig();
    try {
      if (text.trim()) config.loadFromString(text);
      if (text.trim()) config.makePathsAbsolute(dirname(file));
    } catch (thrown) {
      // The parser's later lines quote the file, which holds credentials.
      const cause = reasonOf(thrown).split('\n')[0];
      throw new InputError([
        error({ file }, `This is not a kubeconfig: ${cause}.`, 'Check it with kubectl config view.'),
      ]);
    }
    return config;
  });
}

/** The current context is never assumed: it could be either site. */
function contextOf(configs: readonly KubeConfig[], site: Site): string | undefined {
  const contexts = configs.flatMap((config) => config.contexts ?? []);
  const users = configs.flatMap((config) => config.users ?? []);
  const logsInto = (user: string): boolean =>
    listAt(users.find(({ name }) => name === user) ?? {}, 'exec.args').includes(site.infra?.clusterId ?? NaN);
  const byName = [site.clusterName, site.name, `oci-${site.name}`].find((wanted) =>
    contexts.some(({ name }) => name === wanted),
  );
  return contexts.find(({ user }) => logsInto(user))?.name ?? byName;
}

/** An Error when the site has no context, since the other site may be all that the caller needs. */
export function connectionTo(configs: readonly KubeConfig[], site: Site, given?: string): Connection | Error {
  const name = given ?? contextOf(configs, site);
  const config = new KubeConfig();
  config.loadFromOptions({
    clusters: configs.flatMap(({ clusters }) => clusters ?? []),
    users: configs.flatMap(({ users }) => users ?? []),
    contexts: configs.flatMap(({ contexts }) => contexts ?? []),
    currentContext: name ?? '',
  });
  const server = name === undefined ? undefined : config.getCurrentCluster()?.server;
  if (!server) {
    const what = name === undefined ? `for ${site.name}` : `${quote(name)} with a cluster`;
    return new Error(`the kubeconfig has no context ${what}; name one with --context ${site.name}=NAME`);
  }

  // Requests that start together share one login.
  let pending: Promise<RequestOptions> | undefined;
  return {
    server,
    deadlineMs: REQUEST_DEADLINE_MS,
    options: () => (pending ??= logIn(config).finally(() => (pending = undefined))),
  };
}

function logIn(config: KubeConfig): Promise<RequestOptions> {
  return new Promise((resolve, reject) => {
    const fail = (cause: string): void => reject(new Error(`context ${config.currentContext} cannot log in: ${cause}`));
    const timer = setTimeout(() => fail(`no token within ${LOGIN_DEADLINE_MS / 1000} s`), LOGIN_DEADLINE_MS);
    const options: RequestOptions = {};
    loginsUnderWay++;
    config
      .applyToHTTPSOptions(options)
      .then(
        // The library's agent opens a connection for each request, so it is kept only for its proxy.
        () => resolve(config.getCurrentCluster()?.proxyUrl ? options : { ...options, agent: undefined }),
        (thrown: unknown) => fail(reasonOf(thrown).trim().split('\n')[0] ?? ''),
      )
      .finally(() => {
        loginsUnderWay--;
        clearTimeout(timer);
      });
  });
}
