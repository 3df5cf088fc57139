// Reads Terraform's plans, as its releases since 0.12 write them.

import { SparkleError } from '../../../../support/errors.js';
import { asMap, descend, dig, type Json, type JsonMap, mapValues } from '../../../../support/values.js';
import { readable, resolvedText } from '../../../../values/marks.js';
import type { Secrets } from '../../../../values/secrets.js';
import type { Change, EvaluatedChange, OutputChange } from '../../../contract/changes.js';
import type { DriftedResource } from '../../../contract/drift.js';
import { pathOf } from '../../../neutral/stack-paths.js';
import { isTrue } from '../../model/parameters.js';
import { type Named, namer } from '../addresses.js';
import { type HeldSecret, ModuleTree } from '../module-tree.js';
import type { Difference, PlanReply, ResourceChange } from '../replies.js';
import { outputDifferences } from './outputs.js';
import { isSettled, sidesOf, valueChanges } from './values.js';

/** What each list of actions means, whatever its order. */
const ACTIONS: ReadonlyMap<string, Pick<Change, 'action' | 'disposal'>> = new Map([
  ['create', { action: 'add' }],
  ['update', { action: 'modify' }],
  ['delete', { action: 'remove', disposal: 'delete' }],
  ['forget', { action: 'remove', disposal: 'retain' }],
  ['create,delete', { action: 'replace', disposal: 'delete' }],
  ['create,forget', { action: 'replace', disposal: 'retain' }],
]);

const REASONS: Readonly<Record<string, string>> = {
  replace_because_tainted: 'is replaced because an earlier attempt to make it failed',
  replace_by_triggers: 'is replaced because of its replace_triggered_by',
};

export class PlanReader {
  readonly changes: Change[] = [];
  readonly evaluated: EvaluatedChange[] = [];
  readonly notes: string[] = [];
  readonly addresses: readonly string[];
  private readonly nameOf: (address: string) => Named;
  private readonly modules: ModuleTree;
  private readonly deployedModules: ModuleTree;

  /**
   * `secrets` are masked even where Terraform has not marked them. `deployed` is the document that the stack has now.
   * A plan that only refreshes lists no resources, so it needs the state's `heldSecrets`.
   */
  constructor(
    private readonly reply: PlanReply,
    document: JsonMap,
    private readonly secrets: Secrets,
    deployed: JsonMap = {},
    heldSecrets: readonly HeldSecret[] = [],
  ) {
    const { format_version: version, resource_changes: all = [], resource_drift: drifted = [] } = reply;
    if (!/^[01]\./.test(`${version}`))
      throw new SparkleError(`cannot read a Terraform plan of format ${version}: upgrade sparkleformation`);
    if (reply.errored) throw new SparkleError('Terraform could not finish the plan');
    this.addresses = [...all, ...drifted].map(({ address }) => address);
    this.nameOf = namer(this.addresses);
    const copiers = all.filter(({ type }) => type === 'terraform_data');
    const held = [...heldSecrets, ...copiers.flatMap(secretsOf)];
    [this.modules, this.deployedModules] = [new ModuleTree(document, held), new ModuleTree(deployed, held)];
    // Their outputs repeat their inputs without the marks.
    for (const copier of copiers) sidesOf(this.markedChange(copier), undefined, (value) => secrets.add(value) ?? null);
    for (const resource of all) this.read(resource);
    for (const { address } of reply.action_invocations ?? [])
      this.changes.push({ ...this.nameOf(address), action: 'may-replace', properties: [], isAtRisk: true });
    if (reply.complete === false) this.notes.push('Terraform has put off some changes, so deploy again after this');
  }

  outputs(): OutputChange[] {
    return outputDifferences(this.reply.output_changes ?? {}).flatMap(([stack, name, change]) => {
      const [action] = change.actions;
      if (action === 'no-op') return [];
      const written = this.modules.outputValue(stack, name);
      // Before 0.15, only the planned values say that an output is sensitive.
      const isMarked = stack === '' && dig(this.reply.planned_values, ['outputs', name, 'sensitive']) === true;
      const isSensitive =
        isMarked || [this.modules, this.deployedModules].some((each) => each.isSecretOutput(stack, name));
      const sides = sidesOf(isSensitive ? { ...change, after_sensitive: true } : change, written);
      const [before, after] = this.secrets.notFoundIn(written ?? null).hide(sides);
      return {
        stack,
        name,
        action: action === 'create' ? 'add' : action === 'delete' ? 'remove' : 'modify',
        ...(before !== undefined && { before: readable(before) }),
        ...(after !== undefined && { after: readable(after) }),
        ...(!isSettled(after) && { unknown: true }),
      };
    });
  }

  /** What was changed outside Terraform. An empty list or map where there was nothing is no change. */
  drift(): DriftedResource[] {
    return (this.reply.resource_drift ?? []).flatMap((resource): DriftedResource[] => {
      const { named, written, secrets, change } = this.subjectOf(resource);
      const isEmpty = (value: Json | undefined): boolean => /^(undefined|\[\]|\{\})$/.test(`${JSON.stringify(value)}`);
      const isDeleted = change.actions.includes('delete');
      const differences = (isDeleted ? [] : valueChanges(change, written, secrets))
        .filter(({ before, after }) => !isEmpty(before) || !isEmpty(after))
        .map(({ path, before, after }) => ({ path, expected: before, actual: after }));
      if (resource.mode !== 'managed' || (!isDeleted && differences.length === 0)) return [];
      return [{ ...named, status: isDeleted ? 'deleted' : 'modified', differences }];
    });
  }

  private subjectOf(resource: ResourceChange): {
    named: Named;
    change: Difference;
    written?: JsonMap;
    secrets: Secrets;
  } {
    const { address, deposed } = resource;
    const [named, written] = [this.nameOf(address), this.modules.block(address)];
    const id = deposed ? `${named.id}[deposed ${deposed}]` : named.id;
    const secrets = this.secrets.notFoundIn(written ?? null);
    return { named: { ...named, id }, change: this.markedChange(resource), written, secrets };
  }

  /** A resource's change, with the sensitive marks that Terraform has dropped put back. */
  private markedChange({ address, previous_address: previous = address, change }: ResourceChange): Difference {
    const names = [...this.modules.secretArguments(address), ...this.deployedModules.secretArguments(previous)];
    if (names.length === 0) return change;
    const marks = Object.fromEntries(names.map((name) => [name, true]));
    return { ...change, after_sensitive: { ...asMap(change.after_sensitive), ...marks } };
  }

  private read(resource: ResourceChange): void {
    const { address, previous_address: previous = address, mode, action_reason: reason } = resource;
    const { named, written, secrets, change } = this.subjectOf(resource);
    const path = pathOf(named.stack, named.id);
    const actions = String(change.actions.toSorted());
    if (actions === 'read') this.notes.push(`${path} is read during the deployment, so what it gives is not known yet`);
    if (mode === 'data' || actions === 'read') return;
    if (change.importing) {
      const { id, identity = {} } = secrets.hide(change.importing);
      this.changes.push({
        ...named,
        action: 'import',
        identifier: id ?? mapValues(identity, resolvedText),
        properties: [],
      });
    }
    const moved =
      previous === address ? [] : [{ path: 'address', before: previous, after: address, replaces: 'no' as const }];
    if (actions === 'no-op' && moved.length === 0) return;
    const known = ACTIONS.get(actions === 'no-op' ? 'update' : actions);
    if (!known)
      this.notes.push(`Terraform plans '${actions}' for ${path}, which sfn does not know, so it counts as at risk`);
    if (REASONS[`${reason}`]) this.notes.push(`${path} ${REASONS[`${reason}`]}`);
    const isWhole = known?.action === 'add' || known?.action === 'remove';
    const values = isWhole ? [] : [...moved, ...valueChanges(change, written, secrets)];
    const properties = [...new Set(values.map((value) => value.path.split('.')[1] ?? value.path))];
    // Terraform forgets `prevent_destroy` as soon as it leaves the template, even together with its resource.
    const wasGuarded = isTrue(dig(this.deployedModules.block(previous), ['lifecycle', 'prevent_destroy']));
    const isAtRisk = !known || (wasGuarded && known.disposal === 'delete');
    this.changes.push({
      ...named,
      ...(known ?? { action: 'may-replace' }),
      ...(isAtRisk && { isAtRisk }),
      properties,
      values,
    });
    const [before, after] = secrets.hide(sidesOf(change, written)).map((side) => side && { properties: asMap(side) });
    this.evaluated.push({ ...named, before, after } as EvaluatedChange);
  }
}

function secretsOf({ address, change }: ResourceChange): HeldSecret[] {
  const marks = [change.before_sensitive, change.after_sensitive].flatMap((side) => descend(side ?? null));
  return marks.filter(([, mark]) => mark === true).map(([path]) => [address, path]);
}
