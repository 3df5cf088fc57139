import type { EmitContext } from '../../providers/contract/provider.js';
import { formatProblem, type Problem, SparkleError } from '../../support/errors.js';

/** Gathers the problems of one compile. A template that is nested twice has its problems reported once. */
export class Report implements EmitContext {
  private readonly errors = new Map<string, Problem>();
  private readonly warned = new Map<string, Problem>();
  private readonly laterChecks: (() => Promise<void>)[] = [];

  constructor(readonly stackName: string) {}

  get warnings(): Problem[] {
    return [...this.warned.values()];
  }

  error(problem: Problem): void {
    this.errors.set(formatProblem(problem), problem);
  }

  warn(problem: Problem): void {
    this.warned.set(formatProblem(problem), problem);
  }

  checkLater(check: () => Promise<void>): void {
    this.laterChecks.push(check);
  }

  async runLaterChecks(): Promise<void> {
    for (const check of this.laterChecks.splice(0)) await check();
  }

  /** Throws all the errors so far, if there are any. */
  raise(): void {
    if (this.errors.size > 0) throw new SparkleError([...this.errors.values()]);
  }
}
