/** One titled part of what a command prints. */
export interface Section {
  readonly title: string;
  readonly lines: readonly string[];
}
