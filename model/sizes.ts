export const SIZES = ['xsmall', 'small', 'medium', 'large', 'xlarge'] as const;
export type Size = (typeof SIZES)[number];

export const TOPOLOGIES = ['basic', 'dedicated-ui', 'advanced'] as const;
export type Topology = (typeof TOPOLOGIES)[number];

export type PoolRole = 'digest' | 'ui' | 'ingest';

export const POOLS_OF: Readonly<Record<Topology, readonly PoolRole[]>> = {
  basic: ['digest'],
  'dedicated-ui': ['digest', 'ui'],
  advanced: ['digest', 'ui', 'ingest'],
};

/** Requests equal limits. */
export interface PodFigures {
  readonly count: number;
  readonly cpu: number;
  readonly memoryGi: number;
  readonly diskGi: number;
}

export interface NodeFigures {
  readonly count: number;
  readonly ocpus: number;
  readonly memoryGb: number;
}

export interface SizeFigures extends Readonly<Record<PoolRole | 'kafka', PodFigures>> {
  readonly kafkaVolumes: number;
  readonly ingress: NodeFigures;
  readonly system: NodeFigures;
}

const pods = (count: number, cpu: number, memoryGi: number, diskGi: number): PodFigures => ({
  count,
  cpu,
  memoryGi,
  diskGi,
});
const nodes = (count: number, ocpus: number, memoryGb: number): NodeFigures => ({ count, ocpus, memoryGb });

/** The pods are the vendor's. Their nodes are worked out from them, because several of the vendor's cannot hold them. */
export const FIGURES: Readonly<Record<Size, SizeFigures>> = {
  xsmall: {
    digest: pods(3, 6, 48, 1500),
    ui: pods(2, 3, 24, 60),
    ingest: pods(3, 6, 10, 60),
    kafka: pods(3, 3, 24, 1024),
    kafkaVolumes: 1,
    ingress: nodes(2, 2, 8),
    system: nodes(2, 2, 8),
  },
  small: {
    digest: pods(6, 14, 100, 3000),
    ui: pods(3, 3, 24, 128),
    ingest: pods(6, 6, 10, 60),
    kafka: pods(5, 3, 24, 1024),
    kafkaVolumes: 2,
    ingress: nodes(3, 2, 8),
    system: nodes(3, 2, 8),
  },
  medium: {
    digest: pods(21, 14, 102, 3000),
    ui: pods(6, 7, 56, 250),
    ingest: pods(15, 14, 28, 60),
    kafka: pods(15, 14, 102, 1024),
    kafkaVolumes: 4,
    ingress: nodes(6, 6, 16),
    system: nodes(3, 2, 8),
  },
  large: {
    digest: pods(42, 30, 240, 6000),
    ui: pods(9, 14, 102, 250),
    ingest: pods(15, 30, 58, 128),
    kafka: pods(9, 14, 102, 2048),
    kafkaVolumes: 6,
    ingress: nodes(6, 14, 32),
    system: nodes(6, 2, 8),
  },
  xlarge: {
    digest: pods(78, 62, 500, 12000),
    ui: pods(18, 18, 148, 500),
    ingest: pods(18, 46, 92, 128),
    kafka: pods(28, 14, 102, 2048),
    kafkaVolumes: 8,
    ingress: nodes(18, 14, 32),
    system: nodes(6, 2, 8),
  },
};
