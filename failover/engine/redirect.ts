// The last step, which is all that there is to do for a site that already runs LogScale.
import { given, stop, wait, type Decision } from './decision.js';
import type { Observation } from './observation.js';
import { hasAnswer, servesOnly, switchedTo } from './steering.js';
import { INGRESS_DOWN, noAnswerMessage } from './wording.js';

export type Target = Pick<Observation, 'now' | 'settings' | 'pods' | 'readings'>;

/** The only place that decides to change DNS. `at` names the switch in the policy's tag. */
export function moveName({ settings, pods, readings }: Target, at: number): Decision {
  const { site, fqdn, address, readyPods, skipStandbyCheck } = settings;
  if (pods.ready < Math.max(1, readyPods)) {
    return stop('no-pods', `${site} has ${pods.ready} of the ${readyPods} ready LogScale pods that it needs.`);
  }
  return given(
    readings,
    ['policy', 'ingressReady', 'certificateReady'],
    ({ policy, ingressReady, certificateReady }) => {
      if (!hasAnswer(policy, address)) return stop('no-answer', noAnswerMessage(settings));
      if (!ingressReady && !skipStandbyCheck) return wait('ingress-down', INGRESS_DOWN);
      if (!certificateReady && !skipStandbyCheck)
        return wait('no-certificate', `The certificate for ${fqdn} is not ready.`);
      const message = `Pointing ${fqdn} at ${address}.`;
      return { action: 'switch', policy: switchedTo(policy, settings, at), reason: 'switching', message };
    },
  );
}

/** For an active site, which keeps no progress: a person moves the name to it. */
export function redirect(target: Target): Decision {
  const { fqdn, site, address } = target.settings;
  return given(target.readings, ['policy'], ({ policy }) =>
    servesOnly(policy, address) && target.pods.ready > 0
      ? stop('switched', `${fqdn} points at ${site}.`)
      : moveName(target, target.now),
  );
}
