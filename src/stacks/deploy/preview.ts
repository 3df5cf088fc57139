import { pathOf } from '../../providers/neutral/stack-paths.js';
import { LOOKED_UP } from '../../values/marks.js';
import { swappedFunctions, withSwapped } from '../code/swapped.js';
import type { Session } from '../operations/session.js';
import type { Target } from '../operations/target.js';
import { idOf, markedOutputs, type Output } from '../parameters/applied-stacks.js';
import { isCompileState } from '../parameters/slots.js';
import type { Prepared } from '../plans/prepare.js';
import { versionsOf } from '../plans/prepared-versions.js';
import { discardPlan, makePlan } from '../plans/request.js';
import { type PlannedParts, stackPlan } from '../plans/summary.js';
import type { StackPlan } from '../results.js';
import { estimateChanges } from './estimate.js';
import type { Relations } from './import-order.js';
import { existsAlready, nameOf } from './links.js';
import type { Step } from './order.js';
import type { Survey } from './survey.js';

/** Plans the stacks of a set in their order, each as if those before it had been deployed. */
export class Preview {
  /** The outputs that the planned stacks will have. One that a plan changes is pending, and keeps its value meanwhile. */
  readonly outlook = new Map<string, readonly Output[]>();
  private readonly plans = new Map<Target, StackPlan>();
  /** The resource types that each stack, or one that it needs, is going to change. */
  private readonly changedTypes = new Map<Step, readonly string[]>();

  constructor(
    private readonly session: Session,
    private readonly relations: Relations,
  ) {}

  typesChangedBefore({ needs }: Step): Set<string> {
    return new Set(needs.flatMap((need) => this.changedTypes.get(need) ?? []));
  }

  /** `isRecreated`: a failed creation is in the stack's way, and would be cleared first. */
  async plan(step: Step, prepared: Prepared, isRecreated: boolean): Promise<StackPlan> {
    const { target } = step;
    const made = await this.changesOf(step, prepared, isRecreated);
    const clash = this.relations.shared.find(({ taker, isGivenUp }) => taker.target === target && !isGivenUp);
    const failure = clash && `the stack '${clash.holder.target.name}' has the export '${clash.name}' too`;
    const plan = await stackPlan(this.session, prepared, { failure, ...made }, (stack, name) =>
      this.releases(stack, name),
    );
    this.plans.set(target, plan);
    this.changedTypes.set(step, [...this.typesChangedBefore(step), ...plan.changes.map(({ type }) => type)]);
    this.outlook.set(idOf(target), await this.outputsAfter(prepared, plan));
    return plan;
  }

  /** No cloud can plan a stack that waits for values, exports or stacks that do not exist. */
  private async changesOf({ target, needs }: Step, prepared: Prepared, isRecreated: boolean): Promise<PlannedParts> {
    const { session, relations } = this;
    const { resolved, current } = prepared;
    const imports = relations.links.filter(({ importer }) => importer.target === target);
    const readsChanged = imports.some(({ exporter, output, import: wanted }) => {
      const changed = this.plans.get(exporter.target)?.outputs ?? [];
      return 'stack' in wanted && changed.some(({ stack, name }) => pathOf(stack, name) === output);
    });
    const unsettled = readsChanged ? [LOOKED_UP] : [];
    const waits =
      resolved.unknown.length > 0 ||
      !imports.every(existsAlready) ||
      relations.shared.some(({ taker, isGivenUp }) => taker.target === target && isGivenUp) ||
      (!current && (isRecreated || needs.some((need) => this.plans.get(need.target)?.action === 'create')));
    if (waits) {
      await prepared.verdict;
      const notes = ['worked out from the templates alone, since what it needs is not deployed yet'];
      const changes = estimateChanges(await versionsOf(session, prepared), prepared, undefined, unsettled);
      return withSwapped({ changes, empty: false, notes }, await swappedFunctions(target, prepared.request));
    }
    const driver = await target.location.driver();
    const plan = await makePlan(session, driver, prepared);
    await discardPlan(session, driver, target.name, plan);
    if (!readsChanged && !resolved.changes.some(({ pending }) => pending)) return plan;
    const notes = [...plan.notes, 'planned with the present values of what is not yet known, so more may change'];
    const changes = estimateChanges(await versionsOf(session, prepared), prepared, plan.changes, unsettled);
    return { ...plan, changes, empty: plan.empty && !readsChanged, notes };
  }

  /** Whether a stack, as a cloud names an export's importers, gives that import up. */
  private releases(stack: string, exportName: string): boolean {
    // A nested stack is named after its parent and its logical ID.
    const isPartOf = ({ target, versions }: Survey): boolean =>
      stack === target.name ||
      [...versions.before.values()].some(({ id, source }) => source.child && stack.startsWith(`${target.name}-${id}-`));
    return this.relations.released.some((link) => nameOf(link.import) === exportName && isPartOf(link.importer));
  }

  private async outputsAfter({ target, current }: Prepared, plan: StackPlan): Promise<Output[]> {
    const present = current ? await markedOutputs(this.session, target, current) : [];
    const outputs = new Map(present.map((output) => [pathOf(output.stack, output.name), output]));
    for (const { stack, name, action } of plan.outputs ?? []) {
      const path = pathOf(stack, name);
      if (action === 'remove' || isCompileState(name)) outputs.delete(path);
      else outputs.set(path, { ...outputs.get(path), stack, name, pending: true });
    }
    return [...outputs.values()];
  }
}
