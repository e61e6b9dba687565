import type { Chart } from 'cdk8s';
import type { BuiltSite, Pair } from '../model/site.js';

/** One folder of `dist/<site>/`, and the Argo CD Application that syncs it. */
export interface Component {
  /** The folder and the Application. */
  readonly name: string;
  /** For objects that name none. */
  readonly namespace: string;
  /** Argo CD creates Applications in this order. Default: after all of ours. */
  readonly wave?: number;
  /** Whether the site has it. Default: always. */
  readonly when?: (site: BuiltSite) => boolean;
  /** Its objects outlive its Application, because they hold data or others depend on them. */
  readonly keep?: boolean;
  readonly render: (chart: Chart, site: BuiltSite, pair: Pair) => void;
}
