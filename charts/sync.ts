// Annotations that tell Argo CD how to treat one object.

const SYNC_OPTIONS = 'argocd.argoproj.io/sync-options';

/** Survives both leaving Git and the deletion of its Application. */
export const NEVER_REMOVED = { [SYNC_OPTIONS]: 'Prune=false,Delete=false' };

/** Goes when it leaves Git, but not when its Application is deleted. */
export const OUTLIVES_APPLICATION = { [SYNC_OPTIONS]: 'Delete=false' };

export function inWave(wave: number): Record<string, string> {
  return { 'argocd.argoproj.io/sync-wave': String(wave) };
}
