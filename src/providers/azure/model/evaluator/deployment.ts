// The one evaluator of ARM templates. Checks, plans, the driver and the rehearsal differ only in their `Environment`.
import { addTo } from '../../../../support/groups.js';
import { asMap, isMap, type Json, type JsonMap, mapValues, own } from '../../../../support/values.js';
import { isKnown, isMark, readableText, unresolvedCall } from '../../../../values/marks.js';
import type { ParameterInfo, Values } from '../../../contract/templates.js';
import { pathOf } from '../../../neutral/stack-paths.js';
import { field, hasOwnScope, inlineTemplate, sameText } from '../keys.js';
import { idMaker, without } from '../outline.js';
import { type Destination, idFunctions } from './destination.js';
import { type Attempt, type BoundFunction, decide, evaluate, type Frame, unroll } from './expressions.js';
import { failEvaluation, str } from './functions/values.js';
import { type Instance, instancesOf } from './instances.js';
import { Names } from './names.js';
import { type Operand, settled, unknownMember } from './unknowns.js';

/** All that a template does not decide. */
export interface Environment {
  readonly attempt: Attempt;
  /** A function that only Azure can answer, such as `resourceGroup` or `listKeys`. */
  answer(name: string, deployment: Deployment): BoundFunction | undefined;
  /** What a parameter is to expressions. `value` is the given one or else the default, if there is either. */
  parameter(name: string, info: ParameterInfo, value: Json | undefined, deployment: Deployment): Json;
  /** What `reference()` gives. `found` are the resources that the deployment deploys by that name. */
  stateOf(target: string, found: readonly Instance[], isFull: boolean, deployment: Deployment): Operand;
}

export interface Output {
  readonly value: Json;
  /** True, or unknown. */
  readonly condition: Json;
}

/** The keys of a resource that steer the deployment, and are not sent to its provider. */
const DEPLOYMENT_KEYS = ['condition', 'copy', 'dependsOn', 'resources', 'comments', 'metadata', 'existing'];

/** One run of one template. Each part is worked out when it is first asked for. */
export class Deployment {
  readonly frame: Frame;
  readonly names: Names;
  /** `''`, or `Child/Grandchild`. */
  readonly path: string;
  /** Whether its expressions are its parent's. */
  readonly hasOuterScope: boolean;
  private readonly functions: Readonly<Record<string, BoundFunction>>;
  private readonly loops = new Set<string>();
  private readonly byAlias = new Map<string, Instance[]>();
  private readonly ids = new Map<Instance, string>();
  private listed: Instance[] | undefined;
  private readonly definitions = new Map<Instance, JsonMap>();
  private readonly children = new Map<Instance, Deployment>();
  private readonly outputs = new Map<string, Output | undefined>();

  constructor(
    readonly template: JsonMap,
    readonly given: Values,
    readonly destination: Destination,
    private readonly environment: Environment,
    /** The resource that holds the template. */
    readonly parent?: { readonly deployment: Deployment; readonly instance: Instance },
  ) {
    this.path = parent ? pathOf(parent.deployment.path, parent.deployment.idOf(parent.instance)) : '';
    this.hasOuterScope = parent !== undefined && !hasOwnScope(parent.instance.written, parent.deployment.template);
    const loops = this.hasOuterScope ? parent?.instance.frame.loops : undefined;
    this.frame = { find: (name) => this.find(name), attempt: environment.attempt, loops };
    this.names = new Names(template, given, { ...this.frame, isEarly: true }, (name, info, value) =>
      environment.parameter(name, info, value, this),
    );
    this.functions = {
      ...idFunctions(destination),
      parameters: (name) => this.names.parameter(str(name)),
      variables: (name) => this.names.variable(str(name)),
      reference: (target, version, full) => this.reference(str(target), Boolean(version), sameText(full, 'Full')),
      references: (loop, full) => this.references(str(loop), sameText(full, 'Full')),
    };
  }

  /** All its resources in the template's order, deployed or not. */
  instances(): readonly Instance[] {
    if (this.listed) return this.listed;
    this.listed = instancesOf(this.template, this.frame, this.destination, this.loops);
    const idOf = idMaker();
    for (const instance of this.listed) {
      const { name, type, aliases, symbols, isWanted, isExisting } = instance;
      if (isWanted && !isExisting) this.ids.set(instance, idOf(readableText(name), type));
      for (const alias of new Set([...symbols, ...aliases].map((each) => each.toLowerCase()))) {
        addTo(this.byAlias, alias, instance);
      }
    }
    return this.listed;
  }

  /** Those that it deploys or may deploy, each with what plans call it. */
  resources(): ReadonlyMap<Instance, string> {
    this.instances();
    return this.ids;
  }

  idOf(instance: Instance): string {
    return this.resources().get(instance) ?? instance.name;
  }

  /** The resources of a name, an ID, a symbol or a loop, deployed or not. Undefined if the template has no such thing. */
  matches(alias: string): readonly Instance[] | undefined {
    this.instances();
    const found = this.byAlias.get(alias.toLowerCase()) ?? (this.loops.has(alias.toLowerCase()) ? [] : undefined);
    // One resource's symbol may be another's name.
    const bySymbol = field(this.template, 'languageVersion')
      ? found?.filter(({ symbols }) => symbols.includes(alias))
      : [];
    return bySymbol?.length ? bySymbol : found;
  }

  /** What is sent to a resource's provider, less the template that it may hold. */
  definitionOf(instance: Instance): JsonMap {
    const { written, frame, type, name } = instance;
    if (!this.definitions.has(instance)) {
      // A resource that reads itself finds this.
      this.definitions.set(instance, {});
      const sent = mapValues(without(written, ...DEPLOYMENT_KEYS), (value, key) =>
        sameText(key, 'properties') && inlineTemplate(written) ? without(asMap(value), 'template') : value,
      );
      this.definitions.set(instance, { ...asMap(evaluate(sent, frame)), type, name });
    }
    return this.definitions.get(instance) as JsonMap;
  }

  /** The deployment of the template that a resource holds inline. */
  childOf(instance: Instance): Deployment | undefined {
    const template = inlineTemplate(instance.written);
    if (!template || this.children.has(instance)) return this.children.get(instance);
    const properties = field(this.definitionOf(instance), 'properties');
    // Its values are still being worked out, so deployments read each other's outputs.
    if (properties === undefined) return undefined;
    const passed = isMark(properties) ? properties : field(properties, 'parameters');
    const entries = isMark(passed)
      ? mapValues(asMap(field(template, 'parameters')), (_, name) => unknownMember(passed, name))
      : asMap(passed);
    const given = mapValues(entries, (entry) =>
      isMap(entry) && field(entry, 'reference') === undefined ? (field(entry, 'value') ?? null) : entry,
    );
    const parent = { deployment: this, instance };
    this.children.set(instance, new Deployment(template, given, instance.destination, this.environment, parent));
    return this.children.get(instance);
  }

  /** Undefined if there is no such output, or its condition is false. */
  output(name: string): Output | undefined {
    const written = field(this.template, 'outputs', name);
    if (written === undefined || this.outputs.has(name)) return this.outputs.get(name);
    // An output of outer scope that reads its own deployment finds this.
    this.outputs.set(name, undefined);
    const condition = decide(evaluate(field(written, 'condition') ?? true, this.frame), this.frame);
    if (condition === false) return undefined;
    const loop = field(written, 'copy');
    const value = loop ? unroll(loop, this.frame) : evaluate(field(written, 'value') ?? null, this.frame);
    this.outputs.set(name, { value, condition });
    return { value, condition };
  }

  private get outer(): Frame | undefined {
    return this.hasOuterScope ? this.parent?.instance.frame : undefined;
  }

  private find(name: string): BoundFunction | undefined {
    if (this.outer && name !== 'reference') return this.outer.find(name);
    if (name.includes('.')) return this.names.defined(name);
    return own(this.functions, name.toLowerCase()) ?? this.environment.answer(name, this);
  }

  private reference(target: string, hasVersion: boolean, isFull: boolean): Operand {
    const all = this.matches(target) ?? [];
    const inherited = all.length === 0 ? this.outer?.find('reference') : undefined;
    if (inherited) return inherited(target, hasVersion, isFull ? 'Full' : null);
    const [first = all[0]] = all.filter(({ isWanted }) => isWanted);
    if (!hasVersion && !first && isKnown(target))
      failEvaluation(`reference() needs an API version for '${target}', which the template does not define`);
    if (!hasVersion && first && !first.isWanted)
      failEvaluation(`reference() reads ${first.name}, whose condition is false`);
    const found = all.filter((instance) => this.resources().has(instance));
    return this.environment.stateOf(first?.resourceId ?? target, found, isFull, this);
  }

  private references(loop: string, isFull: boolean): Json {
    const found = (this.matches(loop) ?? []).filter(({ isWanted }) => isWanted);
    const states = found.map(({ resourceId }) => settled(this.reference(resourceId, true, isFull)));
    const conditions = found.flatMap((instance) => instance.conditions);
    return conditions.length === 0 ? states : unresolvedCall('references', [loop, ...conditions, ...states]);
  }
}
