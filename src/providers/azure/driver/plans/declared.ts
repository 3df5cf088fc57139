// Lists the resources that a template would deploy, for the parts of it that what-if does not preview.
import { asMap, type Json, type JsonMap, mapValues } from '../../../../support/values.js';
import { pathOf } from '../../../neutral/stack-paths.js';
import { call } from '../../model/expression/index.js';
import { field, inlineTemplate, isDeployment, resourcesOf, sameText, targetScope } from '../../model/keys.js';
import { without } from '../../model/outline.js';
import {
  type Destination,
  destinationId,
  type Loops,
  PartialEvaluator,
  select,
  unknownValue,
} from './partial-evaluator.js';
import {
  derived,
  isPartialMap,
  joinText,
  type PartialMap,
  type PartialValue,
  toNode,
  Unresolved,
  unresolvedCall,
} from './partial-values.js';

/** One resource of a template or of its children. Each copy of a loop is one, if their count is known. */
export interface Declared {
  /** `''`, or `Child/Grandchild`. */
  readonly stack: string;
  /** The name as the template spells it. */
  readonly label: string;
  readonly type: string;
  readonly name: PartialValue;
  /** The ID of what holds it: a resource group, a subscription, or the resource that it extends. */
  readonly scope: PartialValue;
  /** The unresolved conditions and loop counts that it depends on, its parents' included. */
  readonly conditions: readonly PartialValue[];
  /** Whether it stands for an unknown number of copies. */
  readonly isRepeated: boolean;
  /** Whether it stands for all the resources of a linked template, which may be of any type. */
  readonly isLinked: boolean;
  /** Whether a deployment above it takes a value that is only read during the deployment. What-if may skip those. */
  readonly takesRuntimeValues: boolean;
  readonly body: PartialValue;
}

type Inherited = Pick<Declared, 'stack' | 'conditions' | 'isRepeated' | 'takesRuntimeValues'>;

interface Instance extends Omit<Declared, 'isLinked' | 'body'> {
  readonly written: JsonMap;
  readonly symbol?: string;
  readonly loops: Loops;
  readonly destination: Destination;
}

/** The keys that make up a resource's ID or steer its deployment, and are not part of its state. */
const NOT_STATE = 'type name apiVersion scope condition copy dependsOn resources comments metadata existing'.split(' ');

export function declaredIn(template: JsonMap, given: PartialMap, destination: Destination): Declared[] {
  const root = { stack: '', conditions: [], isRepeated: false, takesRuntimeValues: false };
  return new Expansion(template, given, destination, root).resources();
}

class Expansion {
  private readonly evaluator: PartialEvaluator;
  private instances: Instance[] = [];
  private readonly children = new Map<Instance, Expansion | undefined>();

  constructor(
    private readonly template: JsonMap,
    given: PartialMap,
    private readonly destination: Destination,
    inherited: Inherited,
    /** The parent's evaluator and loops, for a nested template whose expressions have outer scope. */
    private readonly outer?: { readonly evaluator: PartialEvaluator; readonly loops: Loops },
  ) {
    this.evaluator =
      outer?.evaluator ?? new PartialEvaluator(template, given, destination, (target) => this.outputsOf(target));
    this.instances = this.instancesIn(template, inherited, outer?.loops ?? new Map());
  }

  resources(): Declared[] {
    return this.instances.flatMap((instance): Declared[] => {
      const { written, loops, symbol: _, destination: __, ...declared } = instance;
      if (!isDeployment(written)) {
        return [{ ...declared, isLinked: false, body: this.evaluator.value(without(written, ...NOT_STATE), loops) }];
      }
      const linked = { ...declared, ...inheritedFrom(instance), isLinked: true, body: {} };
      return this.childOf(instance)?.resources() ?? [linked];
    });
  }

  private instancesIn(holder: JsonMap, inherited: Inherited, outer: Loops, parent?: Instance): Instance[] {
    return resourcesOf(holder).flatMap(({ symbol, resource: written }) => {
      const loop = field(written, 'copy');
      const { count, each } = loop ? this.evaluator.copies(loop, outer, ['']) : { count: 1, each: [outer] };
      const isCounted = count === each.length;
      return each.flatMap((loops) => {
        const read = (key: string): PartialValue | undefined => {
          const value = field(written, key);
          return value === undefined ? undefined : this.evaluator.value(value, loops);
        };
        const condition = read('condition') ?? true;
        const instance: Instance = {
          ...inherited,
          ...this.identityOf(written, read, parent),
          ...{ written, symbol, loops },
          conditions: [...inherited.conditions, ...[condition, count].filter((each) => each instanceof Unresolved)],
          isRepeated: inherited.isRepeated || !isCounted,
        };
        // A resource's condition does not apply to the resources that are written inside it.
        const inner = this.instancesIn(written, inherited, loops, instance);
        const isDeployed = condition !== false && !sameText(condition, 'false') && read('existing') !== true;
        return isDeployed ? [instance, ...inner] : inner;
      });
    });
  }

  private identityOf(
    written: JsonMap,
    read: (key: string) => PartialValue | undefined,
    parent: Instance | undefined,
  ): Pick<Instance, 'label' | 'type' | 'name' | 'scope' | 'destination'> {
    const [type, name, label] = [String(read('type')), read('name') ?? '', String(field(written, 'name'))];
    const [subscription, group, scope] = [read('subscriptionId'), read('resourceGroup'), read('scope')];
    const isWide = subscription !== undefined && targetScope(inlineTemplate(written)) !== 'resourceGroup';
    const destination = {
      subscription:
        isDeployment(written) && scope
          ? unresolvedCall('scope', [scope])
          : (subscription ?? this.destination.subscription),
      group: group ?? (isWide ? undefined : this.destination.group),
      isElsewhere: this.destination.isElsewhere || (subscription ?? group ?? scope) !== undefined,
    };
    if (parent && !/^[^/]+\.[^/]+\//.test(type)) {
      const full = { type: `${parent.type}/${type}`, name: joinText(parent.name, '/', name) };
      return { ...full, label: `${parent.label}/${label}`, scope: parent.scope, destination };
    }
    const isGroup = sameText(type, 'Microsoft.Resources/resourceGroups');
    const base = destinationId(isGroup ? { ...destination, group: undefined } : destination);
    return { label, type, name, scope: scopeId(base, scope), destination };
  }

  private childOf(instance: Instance): Expansion | undefined {
    const { written, loops, destination } = instance;
    const template = inlineTemplate(written);
    if (!template || this.children.has(instance)) return this.children.get(instance);
    // Deployments that read each other's outputs find this.
    this.children.set(instance, undefined);
    const passed = this.evaluator.value(field(written, 'properties', 'parameters') ?? {}, loops);
    const entries = isPartialMap(passed) ? passed : mapValues(asMap(field(template, 'parameters')), () => passed);
    const given = mapValues(entries, (entry): PartialValue => {
      const value = select(entry, 'value');
      return value === undefined
        ? new Unresolved(toNode(entry), true, !(entry instanceof Unresolved) || entry.isSecret)
        : value;
    });
    const scope = field(written, 'properties', 'expressionEvaluationOptions', 'scope');
    const isInner = scope ? sameText(scope, 'inner') : field(this.template, 'languageVersion') !== undefined;
    const outer = isInner ? undefined : { evaluator: this.evaluator, loops };
    this.children.set(instance, new Expansion(template, given, destination, inheritedFrom(instance), outer));
    return this.children.get(instance);
  }

  private outputsOf(target: PartialValue): PartialMap | undefined {
    const name = deploymentNamedBy(target);
    const [instance, rival] = this.instances.filter(
      (each) => name !== undefined && (sameText(each.name, name) || sameText(each.symbol, name)),
    );
    const child = instance && !rival && instance.conditions.length === 0 ? this.childOf(instance) : undefined;
    return child && mapValues(asMap(field(child.template, 'outputs')), (output) => ({ value: child.output(output) }));
  }

  private output(output: Json): PartialValue {
    const value = field(output, 'value');
    if (value === undefined || field(output, 'condition') !== undefined) return unknownValue(call('output'));
    return this.evaluator.value(value, this.outer?.loops);
  }
}

function inheritedFrom({
  stack,
  name,
  label,
  written,
  conditions,
  isRepeated,
  takesRuntimeValues,
}: Instance): Inherited {
  const passed = JSON.stringify(field(written, 'properties', 'parameters') ?? {});
  return {
    ...{ stack: pathOf(stack, typeof name === 'string' ? name : label), conditions, isRepeated },
    takesRuntimeValues: takesRuntimeValues || /\b(references?|list\w*)\(/i.test(passed),
  };
}

/** A resource's `scope` is an ID, or the end of one from its namespace. */
function scopeId(base: PartialValue, scope: PartialValue | undefined): PartialValue {
  if (scope === undefined) return base;
  if (typeof scope !== 'string') return derived(call('scope', toNode(base), toNode(scope)), [base, scope]);
  return scope.startsWith('/') ? scope.replace(/\/$/, '') : joinText(base, '/providers/', scope);
}

/** The name in `reference('name')`, or in `reference(resourceId('Microsoft.Resources/deployments', 'name'))`. */
function deploymentNamedBy(target: PartialValue): string | undefined {
  if (typeof target === 'string') return target;
  const node = toNode(target);
  const [type, name] = node.kind === 'call' && /^resourceId$/i.test(node.name) ? node.args : [];
  return type?.kind === 'string' && isDeployment({ type: type.value }) && name?.kind === 'string'
    ? name.value
    : undefined;
}
