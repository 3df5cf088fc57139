// Orders a set by its exports and imports, on top of the order that the configuration gives.

import { findCycles, nodesOfCycle } from '../../support/graphs.js';
import { RequestFailure } from '../../support/replies.js';
import { readableText } from '../../values/marks.js';
import type { Session } from '../operations/session.js';
import type { Target } from '../operations/target.js';
import { existsAlready, importsOf, type Link, linksAmong, nameOf, type SharedExport, sharedExports } from './links.js';
import { type Step, sorted, withNeeds } from './order.js';
import { releasedImports } from './released-imports.js';
import { inDependencyOrder } from './schedule.js';
import { type Survey, Surveyor } from './survey.js';

/** What the stacks of one run mean for each other. */
export interface Relations {
  /** The imports that they are going to have. */
  readonly links: readonly Link[];
  /** The imports that they give up, of exports that the run removes or changes. */
  readonly released: readonly Link[];
  readonly shared: readonly SharedExport[];
}

/** A stack that cannot be surveyed adds nothing to the order. What is wrong with it is reported at its turn. */
export class ImportOrder {
  relations: Relations = { links: [], released: [], shared: [] };
  private readonly surveyor: Surveyor;
  private readonly surveys = new Map<Step, Survey | undefined>();
  private readonly steps = new Map<Target, Step>();

  constructor(
    private readonly session: Session,
    private readonly concurrency: number | undefined,
  ) {
    this.surveyor = new Surveyor(session);
  }

  /** Puts each exporter before its importers. One of the `others` joins the set only to make an export that is missing. */
  async forDeploying(chosen: readonly Step[], others: readonly Step[]): Promise<Step[]> {
    if (chosen.length + others.length < 2) return [...chosen];
    await this.survey(chosen, 'update');
    const set = await this.withMissingExporters(chosen, others);
    const surveys = this.surveysOf(set);
    const links = linksAmong(surveys, 'after');
    const shared = sharedExports(surveys);
    this.relations = { links, shared, released: releasedImports(surveys, links) };
    for (const link of links) if (!existsAlready(link)) this.requireExport(link);
    for (const { taker, holder, isGivenUp } of shared) if (isGivenUp) this.order(taker, holder);
    // An export that exists can be read in any order, so this order gives way where it would close a cycle.
    for (const link of links) if (existsAlready(link)) this.order(link.importer, link.exporter);
    return sorted(set);
  }

  /** Puts each deployed exporter before its importers. */
  async forDestroying(steps: readonly Step[]): Promise<Step[]> {
    if (steps.length > 1) await this.survey(steps, 'deployed');
    for (const { importer, exporter } of linksAmong(this.surveysOf(steps), 'before')) this.order(importer, exporter);
    return sorted(steps);
  }

  /**
   * Lets each stack that gives up an import go before the exporter. One that has to follow the exporter for another
   * reason gets an early turn as well, which is a second step with the same target.
   */
  withReleasesFirst(steps: readonly Step[]): Step[] {
    const early = new Map<Step, Step>();
    for (const link of this.relations.released) {
      if (this.order(link.exporter, link.importer)) continue;
      const [importer, exporter] = [this.stepOf(link.importer), this.stepOf(link.exporter)];
      const first = early.get(importer) ?? { target: importer.target, needs: [...importer.needs] };
      if (!early.has(importer)) importer.needs.push(first);
      early.set(importer, first);
      first.needs.splice(0, Infinity, ...first.needs.filter((need) => !withNeeds([need]).includes(exporter)));
      exporter.needs.push(first);
    }
    return sorted(steps);
  }

  /** Other locations are left alone, since the run may have no credentials for them. */
  private async withMissingExporters(chosen: readonly Step[], others: readonly Step[]): Promise<Step[]> {
    const importers = this.surveysOf(chosen).filter((survey) => importsOf(survey, 'after').length > 0);
    const locations = new Set(importers.map(({ target }) => target.location.name));
    const near = withNeeds(others.filter(({ target }) => locations.has(target.location.name)));
    const candidates = near.filter(({ target }) => locations.has(target.location.name));
    await this.survey(candidates, 'update');
    const missing = linksAmong(this.surveysOf(this.surveys.keys()), 'after').filter((link) => !existsAlready(link));
    const set = new Set(chosen);
    for (const step of set) {
      const exporters = missing.filter(({ importer }) => importer.target === step.target);
      for (const need of withNeeds(exporters.map(({ exporter }) => this.stepOf(exporter)))) set.add(need);
    }
    return [...set];
  }

  private async survey(steps: readonly Step[], kind: 'update' | 'deployed'): Promise<void> {
    const open = steps.filter((step) => !this.surveys.has(step));
    for (const step of open) {
      this.surveys.set(step, undefined);
      this.steps.set(step.target, step);
    }
    await inDependencyOrder(this.session, open, this.concurrency, async (step) => {
      const look = async (): Promise<Survey | undefined> =>
        (await step.target.location.driver()).importers && this.surveyor[kind](step.target);
      this.surveys.set(step, await look().catch((error: unknown) => this.warnIfUnanswered(step.target, error)));
    });
  }

  /** A request that failed may succeed at the stack's turn, and nothing else would then tell of it. */
  private warnIfUnanswered({ key }: Target, error: unknown): undefined {
    if (!(error instanceof RequestFailure)) return;
    const reason = this.session.secrets.hide(error.problems[0]?.message);
    this.session.observer.onWarning?.({
      message: `the order and the checks of the set leave out the exports and imports of '${key}': ${reason}`,
    });
  }

  private surveysOf(steps: Iterable<Step>): Survey[] {
    return [...steps].flatMap((step) => this.surveys.get(step) ?? []);
  }

  private stepOf({ target }: Survey): Step {
    return this.steps.get(target) as Step;
  }

  /** Makes one stack wait for another, unless that one waits for it. */
  private order(later: Survey, earlier: Survey): boolean {
    const [step, need] = [this.stepOf(later), this.stepOf(earlier)];
    if (step.needs.includes(need)) return true;
    if (withNeeds([need]).includes(step)) return false;
    step.needs.push(need);
    return true;
  }

  /** A cycle is only a warning, since the import may be under a condition that turns out false. */
  private requireExport(link: Link): void {
    if (this.order(link.importer, link.exporter)) return;
    const [from, to] = [this.stepOf(link.importer), this.stepOf(link.exporter)];
    const edges = withNeeds([to]).flatMap((step) => step.needs.map((need) => ({ from: step, to: need })));
    const [cycle = []] = findCycles([{ from, to }, ...edges], (step) => step === from);
    const keys = nodesOfCycle(cycle).map(({ target }) => target.key);
    const name = readableText(nameOf(link.import));
    this.session.observer.onWarning?.({
      message: `'${from.target.key}' imports '${name}', which does not exist yet, in a cycle of stacks: ${keys.join(' → ')}`,
      hint: 'deploy the export first, and add the import in a later run',
    });
  }
}
