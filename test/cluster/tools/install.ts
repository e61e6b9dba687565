import { execFileSync, spawnSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import fs from 'node:fs';
import { homedir } from 'node:os';
import { join } from 'node:path';

/** Where the real programs are. */
export interface Tools {
  readonly etcd: string;
  readonly apiServer: string;
  readonly controllerManager: string;
  readonly kubectl: string;
  readonly argocd: string;
  readonly argocdCrds: string;
}

const cacheHome = process.env.XDG_CACHE_HOME || join(homedir(), '.cache');
const cache = join(cacheHome, 'logscale-dr', 'cluster-tools');

/** Programs that come from the system, and the Debian package of each. */
const systemPrograms = {
  git: 'git',
  ip: 'iproute2',
  openssl: 'openssl',
  'redis-cli': 'redis-tools',
  'redis-server': 'redis-server',
  setpriv: 'util-linux',
  unshare: 'util-linux',
};

/** The programs sit nearly idle in a test, so only the standard library is worth the optimiser's time. */
const compilerFlags = ['-gcflags=all=-N -l -dwarf=false', '-gcflags=std=-dwarf=false'];

/** Installs and builds whatever is missing, or throws. A second call costs nothing. */
export function installTools(): Tools {
  installSystemPrograms();
  const kubernetes = process.env.KUBEBUILDER_ASSETS ? withAssets(process.env.KUBEBUILDER_ASSETS) : builtKubernetes;
  const argocd = built('argocd', buildArgoCd);
  return {
    etcd: kubernetes('etcd'),
    apiServer: kubernetes('kube-apiserver'),
    controllerManager: kubernetes('kube-controller-manager'),
    kubectl: kubernetes('kubectl'),
    argocd: join(argocd, 'argocd'),
    argocdCrds: join(argocd, 'crds'),
  };
}

function installSystemPrograms(): void {
  const missing = Object.entries(systemPrograms).filter(([program]) => !onPath(program));
  if (missing.length === 0) return;
  const packages = [...new Set(missing.map(([, name]) => name))];
  if (process.getuid?.() !== 0 || !onPath('apt-get')) {
    throw new Error(`The cluster tests need Linux and these packages: ${packages.join(', ')}. Install them first.`);
  }
  const options = { stdio: 'inherit', env: { ...process.env, DEBIAN_FRONTEND: 'noninteractive' } } as const;
  execFileSync('apt-get', ['update', '-qq'], options);
  execFileSync('apt-get', ['install', '-qq', '--no-install-recommends', ...packages], options);
}

function onPath(program: string): boolean {
  return spawnSync('sh', ['-c', 'command -v "$0"', program]).status === 0;
}

/** envtest's bundle has no controller manager, so whatever the folder lacks is still built. */
function withAssets(folder: string): (program: string) => string {
  if (!fs.existsSync(join(folder, 'kube-apiserver'))) {
    throw new Error(`KUBEBUILDER_ASSETS is "${folder}", which holds no kube-apiserver. Correct it, or unset it.`);
  }
  return (program) => (fs.existsSync(join(folder, program)) ? join(folder, program) : builtKubernetes(program));
}

function builtKubernetes(program: string): string {
  return join(built('kubernetes', buildKubernetes), program);
}

function buildKubernetes(module: string, output: string): void {
  const version = go(module, 'list', '-m', '-f', '{{.Version}}', 'k8s.io/kubernetes');
  const stamp = `-X k8s.io/component-base/version.gitVersion=${version}`;
  go(module, 'build', ...compilerFlags, `-ldflags=-s -w ${stamp}`, '-o', `${output}/`, 'tool');
  fs.renameSync(join(output, 'server'), join(output, 'etcd'));
}

function buildArgoCd(module: string, output: string): void {
  go(module, 'build', ...compilerFlags, '-ldflags=-s -w', '-o', join(output, 'argocd'), 'tool');
  const source = go(module, 'list', '-m', '-f', '{{.Dir}}', 'github.com/argoproj/argo-cd/v3');
  fs.mkdirSync(join(output, 'crds'));
  for (const file of ['application-crd.yaml', 'appproject-crd.yaml']) {
    fs.copyFileSync(join(source, 'manifests', 'crds', file), join(output, 'crds', file));
  }
}

/** A module's folder in the cache. It appears by a rename, so an interrupted build is never taken for a whole one. */
function built(name: string, build: (module: string, output: string) => void): string {
  const module = join(import.meta.dirname, name);
  const pins = ['go.mod', 'go.sum'].map((file) => fs.readFileSync(join(module, file), 'utf8'));
  const key = createHash('sha256')
    .update(JSON.stringify([pins, compilerFlags, process.arch]))
    .digest('hex');
  const folder = join(cache, `${name}-${key.slice(0, 16)}`);
  if (fs.existsSync(folder)) return folder;

  if (!onPath('go')) throw new Error(`Building ${name} for the cluster tests needs Go. See ${module}/go.mod.`);
  console.log(`Building ${name} into ${folder}. This takes minutes, once.`);
  const started = Date.now();
  fs.mkdirSync(cache, { recursive: true });
  const partial = fs.mkdtempSync(`${folder}.partial-`);
  try {
    build(module, partial);
    if (!fs.existsSync(folder)) fs.renameSync(partial, folder);
  } finally {
    fs.rmSync(partial, { recursive: true, force: true });
  }
  console.log(`Built ${name} in ${Math.round((Date.now() - started) / 1000)} s.`);
  return folder;
}

/** Modules come from the configured proxy alone, never straight from their repositories. */
function go(module: string, ...args: string[]): string {
  const configured = execFileSync('go', ['env', 'GOPROXY'], { encoding: 'utf8' }).trim();
  const proxies = configured.split(/[,|]/).filter((proxy) => proxy !== 'direct');
  return execFileSync('go', args, {
    cwd: module,
    env: { ...process.env, GOPROXY: proxies.join(',') || 'off', GOWORK: 'off', CGO_ENABLED: '0', GOGC: '400' },
    stdio: ['ignore', 'pipe', 'inherit'],
    encoding: 'utf8',
  }).trim();
}
