import assert from 'node:assert/strict';
import type { Plan } from '../../../checks/plan/plan.js';
import type { Bed, Repository } from '../bed/index.js';

/** Dotted keys to set in each values file. `undefined` removes one. */
export type Values = Partial<Record<'common' | 'primary' | 'secondary', Record<string, unknown>>>;

/** The example project, changed only through its values and the real commands. Work is on a branch until `merge`. */
export class Project {
  /** The commit that `main` is at. */
  revision = '';

  private constructor(readonly repository: Repository) {}

  static async start(bed: Bed, values: Values): Promise<Project> {
    const project = new Project(await bed.repository('project'));
    project.repository.useExample();
    project.edit(values);
    await project.run('synth');
    project.revision = await project.repository.commit('Start the project');
    await project.repository.git('switch', '--create', 'proposal');
    return project;
  }

  edit(values: Values): void {
    for (const [layer, changes] of Object.entries(values)) {
      this.repository.edit(layer === 'common' ? 'env/common.yaml' : `env/${layer}/values.yaml`, changes);
    }
  }

  /** Commits a change of values, and returns its plan, whatever the plan's verdict. */
  async change(message: string, values: Values): Promise<Plan> {
    this.edit(values);
    await this.run('synth');
    const { stdout, stderr } = await this.repository.cli(['plan', '--format=json']);
    assert.ok(stdout, stderr);
    await this.repository.commit(message);
    return JSON.parse(stdout);
  }

  /** Commits what `promote`, `fence` or `rearm` writes, and returns its plan. */
  async step(...command: string[]): Promise<Plan> {
    const plan = await this.run(...command, '--format=json');
    await this.repository.commit(command.join(' '));
    return JSON.parse(plan);
  }

  async merge(): Promise<string> {
    await this.repository.git('push', '.', 'HEAD:main');
    return (this.revision = await this.repository.git('rev-parse', 'main'));
  }

  /** The standard output of a command that has to succeed. */
  async run(...command: string[]): Promise<string> {
    const { code, stdout, stderr } = await this.repository.cli(command);
    assert.equal(code, 0, `logscale-dr ${command.join(' ')} failed:\n${stdout}${stderr}`);
    return stdout;
  }
}

/** What a plan holds the merge for, such as `secondary recovered`. */
export function findingsOf({ dangers, preconditions }: Plan): string[] {
  return [...dangers, ...preconditions].map(({ site, id }) => `${site} ${id}`);
}
