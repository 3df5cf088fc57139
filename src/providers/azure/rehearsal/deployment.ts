import { asMap, type Json, type JsonMap, mapValues, own, put } from '../../../support/values.js';
import type { Values } from '../../contract/provider.js';
import type { EvaluationContext, RehearsedResource, RehearsedStack } from '../../contract/rehearsal.js';
import { RehearsalFailure } from '../../neutral/rehearsing.js';
import {
  EvaluationError,
  type Functions,
  failEvaluation,
  guid,
  isOpaque,
  madeUp,
  openEnded,
  shown,
  str,
} from '../model/functions/values.js';
import { field, inlineTemplate, isDeployment, sameText } from '../model/keys.js';
import { nameRuleOf } from '../model/names.js';
import { idMaker, without } from '../model/outline.js';
import { isSecureType } from '../model/parameters.js';
import { evaluate, type Frame, holds, unroll } from './evaluate.js';
import { dependenciesOf, type Instance, instancesOf } from './instances.js';
import { Names, wrongType } from './names.js';
import { type Destination, scopeFunctions } from './scope-functions.js';
import { stateOf } from './state.js';

/** The keys of a resource that steer the deployment, and are not sent to its provider. */
const DEPLOYMENT_KEYS = ['condition', 'copy', 'dependsOn', 'resources', 'comments', 'metadata', 'existing'];

/** One run of one template. A `EvaluationError` that leaves it is the template's; a resource's becomes a `RehearsalFailure`. */
export class Deployment {
  private readonly frame: Frame;
  private readonly names: Names;
  private readonly functions: Functions;
  private readonly byAlias = new Map<string, Instance[]>();
  private readonly ids = new Map<Instance, string>();
  private readonly done = new Map<Instance, RehearsedResource>();
  private readonly started = new Set<Instance>();
  private guids = 0;
  private deploying = false;

  constructor(
    private readonly context: EvaluationContext,
    /** `''`, or `Child/Grandchild`. */
    private readonly path: string,
    private readonly template: JsonMap,
    given: Values,
    private readonly destination: Destination,
    /** The frame of the resource that holds it, if its expressions have outer scope. */
    private readonly outer?: Frame,
  ) {
    this.frame = { find: (name) => this.find(name), conceal: context.conceal, loops: outer?.loops };
    this.names = new Names(template, given, this.frame);
    this.functions = {
      ...scopeFunctions(destination, field(template, 'contentVersion') ?? null),
      parameters: (name) => this.names.parameter(str(name)),
      variables: (name) => this.names.variable(str(name)),
      newguid: () => guid(context.seed(path, `newGuid#${this.guids++}`, '', {})),
      reference: (which, version, full) => this.reference(str(which), version, sameText(full, 'Full')),
      references: (loop, full) =>
        this.matches(str(loop)).map(({ id }) => this.reference(id, null, sameText(full, 'Full'))),
    };
  }

  run(): RehearsedStack {
    const parameters = this.outer ? {} : this.names.settle();
    const loops = new Set<string>();
    const instances = instancesOf(this.template, this.frame, this.destination, loops);
    const idOf = idMaker();
    for (const instance of instances) {
      const isNew = instance.wanted && !instance.existing;
      if (isNew && this.matches(instance.id).some((other) => this.ids.has(other))) {
        failEvaluation(`the resource ${instance.type}/${instance.name} is defined twice`);
      }
      if (isNew) this.ids.set(instance, idOf(instance.name, instance.type));
      for (const alias of instance.aliases) {
        if (!this.byAlias.get(alias)?.push(instance)) this.byAlias.set(alias, [instance]);
      }
    }
    for (const instance of this.ids.keys()) {
      const unknown = dependenciesOf(instance).find(
        (name) => this.matches(name).length === 0 && !loops.has(name.toLowerCase()),
      );
      if (unknown !== undefined)
        failEvaluation(`${instance.name} depends on '${unknown}', which the template does not define`);
    }
    this.deploying = true;
    for (const instance of this.ids.keys()) this.deploy(instance);
    return { parameters, resources: [...this.done.values()], outputs: this.outputs(), exports: {} };
  }

  private find(name: string): ReturnType<Frame['find']> {
    if (name.startsWith('list')) return (resource) => openEnded({}, `${str(resource).split('/').at(-1)}.${name}`);
    const inherited = name === 'reference' ? undefined : this.outer?.find(name);
    return inherited ?? own(this.functions, name) ?? (name.includes('.') ? this.names.defined(name) : undefined);
  }

  private matches(alias: string): Instance[] {
    return this.byAlias.get(alias.toLowerCase()) ?? [];
  }

  private deploy(instance: Instance): RehearsedResource | undefined {
    const id = this.ids.get(instance);
    if (id === undefined || this.done.has(instance)) return this.done.get(instance);
    if (this.started.has(instance)) {
      const chain = [...this.started].slice([...this.started].indexOf(instance));
      failEvaluation(`resources form a cycle: ${[...chain, instance].map(({ name }) => name).join(' → ')}`);
    }
    this.started.add(instance);
    for (const other of dependenciesOf(instance).flatMap((name) => this.matches(name))) {
      // A bare name may be shared with a resource of another type.
      if (other !== instance) this.deploy(other);
    }
    try {
      this.done.set(instance, this.create(instance, id));
    } catch (error) {
      throw error instanceof EvaluationError
        ? new RehearsalFailure(this.path, id, instance.type, error.message)
        : error;
    }
    this.started.delete(instance);
    return this.done.get(instance);
  }

  private create({ written, frame, type, name, id: physicalId, destination }: Instance, id: string): RehearsedResource {
    const template = inlineTemplate(written);
    const body = without(written, ...DEPLOYMENT_KEYS);
    const sent = template
      ? { ...without(body, 'properties'), properties: without(asMap(field(body, 'properties')), 'template') }
      : body;
    const definition = { ...asMap(evaluate(sent, frame)), type, name };
    const rule = nameRuleOf(type);
    if (rule && !isOpaque(name) && !rule.form.test(name.split('/').at(-1) ?? '')) {
      this.context.note(
        `Azure ${rule.certain ? 'would' : 'may'} refuse the name '${name}': a ${type} takes ${rule.words}`,
      );
    }
    if (!template) {
      if (isDeployment(written)) this.context.note(`the linked template of ${id} is not rehearsed`);
      return { id, type, physicalId, definition };
    }
    const properties = field(definition, 'properties');
    const isInner = sameText(field(properties, 'expressionEvaluationOptions', 'scope') ?? this.defaultScope(), 'inner');
    const given = mapValues(asMap(field(properties, 'parameters')), (entry, key) =>
      field(entry, 'reference') === undefined ? (field(entry, 'value') ?? null) : madeUp(`${name}.${key}`),
    );
    const path = this.path === '' ? id : `${this.path}/${id}`;
    const child = new Deployment(this.context, path, template, given, destination, isInner ? undefined : frame).run();
    return { id, type, physicalId, definition, child };
  }

  private defaultScope(): string {
    return field(this.template, 'languageVersion') === undefined ? 'outer' : 'inner';
  }

  private reference(which: string, version: Json | undefined, full: boolean): Json {
    if (!this.deploying)
      failEvaluation('reference() cannot be used in a name, a condition, a count, a variable or a parameter');
    const found = this.matches(which);
    const instance = found.find(({ wanted }) => wanted) ?? found[0];
    const inherited = instance ? undefined : this.outer?.find('reference');
    if (inherited) return inherited(which, version ?? null, full ? 'Full' : null);
    if (!instance && !version)
      failEvaluation(`reference() needs an API version for '${which}', which the template does not define`);
    if (instance && !instance.wanted && !version)
      failEvaluation(`reference() reads ${instance.name}, whose condition is false`);
    const deployed = instance && this.deploy(instance);
    if (!deployed) this.context.note(`what is read from ${which} is made up: the template does not deploy it`);
    if (!deployed?.child) return stateOf(instance?.id ?? which, deployed?.definition ?? {}, full);
    const properties = {
      provisioningState: 'Succeeded',
      outputs: mapValues(deployed.child.outputs, (value) => ({ value })),
    };
    return full ? { ...deployed.definition, properties } : properties;
  }

  private outputs(): Values {
    const outputs: JsonMap = {};
    for (const [name, output] of Object.entries(asMap(field(this.template, 'outputs')))) {
      try {
        if (!holds(evaluate(field(output, 'condition') ?? true, this.frame))) continue;
        const loop = field(output, 'copy');
        const value =
          loop === undefined ? evaluate(field(output, 'value') ?? null, this.frame) : unroll(loop, this.frame);
        const wrong = value === null ? undefined : wrongType(field(output, 'type'), value);
        if (wrong) failEvaluation(`it ${wrong}, not ${shown(value)}: set its type`);
        // Azure never gives a secure output back.
        if (!isSecureType(field(output, 'type'))) put(outputs, name, value);
      } catch (error) {
        throw error instanceof EvaluationError ? new EvaluationError(`the output ${name}: ${error.message}`) : error;
      }
    }
    return outputs;
  }
}
