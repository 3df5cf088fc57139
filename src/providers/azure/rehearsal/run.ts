import { asList, asMap, type Json, type JsonMap, mapValues, put } from '../../../support/values.js';
import type { EvaluationContext, RehearsedResource, RehearsedStack } from '../../contract/rehearsal.js';
import type { ParameterInfo, Values } from '../../contract/templates.js';
import { violatedConstraint } from '../../neutral/constraints.js';
import { RehearsalFailure } from '../../neutral/rehearsing.js';
import type { Deployment, Environment } from '../model/evaluator/deployment.js';
import { type Attempt, type BoundFunction, evaluate } from '../model/evaluator/expressions.js';
import { EvaluationError, failEvaluation, shown, str, toText, typeOf } from '../model/evaluator/functions/values.js';
import type { Instance } from '../model/evaluator/instances.js';
import { field, isDeployment } from '../model/keys.js';
import { asPlainValue } from '../model/long-integers.js';
import { nameRuleOf } from '../model/names.js';
import { armType, isSecureType, isVaultReference } from '../model/parameters.js';
import { type DeploymentSeeds, madeUpAnswer } from './answers.js';
import { attemptWith, isOpaque, madeUp } from './made-up.js';
import { stateOf } from './state.js';

/**
 * The evaluator's environment in a rehearsal. It deploys resources in order, and refuses what ARM would.
 * An `EvaluationError` that leaves it is the template's; a resource's becomes a `RehearsalFailure`.
 */
export class Run implements Environment {
  readonly attempt: Attempt;
  /** In the order of their creation. */
  private readonly done = new Map<Instance, RehearsedResource>();
  private readonly started: Instance[] = [];

  constructor(
    private readonly context: EvaluationContext,
    private readonly seeds: DeploymentSeeds,
  ) {
    this.attempt = attemptWith(context.conceal);
  }

  answer(name: string, deployment: Deployment): BoundFunction | undefined {
    return madeUpAnswer(name, deployment, this.seeds);
  }

  parameter(name: string, info: ParameterInfo, value: Json | undefined): Json {
    if (value === undefined) failEvaluation(`the parameter ${name} needs a value`);
    if (isVaultReference(value)) return madeUp(`vault.${name}`);
    const problem = value === null && info.default === null ? undefined : violation(info, value);
    if (problem) failEvaluation(`the parameter ${name} ${problem}${info.secret ? '' : `, not ${shown(value)}`}`);
    return value;
  }

  stateOf(target: string, [instance]: readonly Instance[], isFull: boolean, deployment: Deployment): Json {
    const deployed = instance && this.deploy(deployment, instance);
    if (!deployed) this.context.note(`what is read from ${target} is made up: the template does not deploy it`);
    if (!deployed?.child) return stateOf(target, deployed?.definition ?? {}, isFull);
    const outputs = mapValues(deployed.child.outputs, (value) => ({ value }));
    const properties = { provisioningState: 'Succeeded', outputs };
    return isFull ? { ...deployed.definition, properties } : properties;
  }

  stack(deployment: Deployment): RehearsedStack {
    const parameters = deployment.hasOuterScope ? {} : settledParameters(deployment);
    const planned = deployment.resources();
    for (const instance of planned.keys()) {
      const twins = deployment.matches(instance.resourceId)?.filter((other) => planned.has(other)) ?? [];
      if (twins.length > 1) failEvaluation(`the resource ${instance.type}/${instance.name} is defined twice`);
      dependenciesOf(deployment, instance);
    }
    for (const instance of planned.keys()) this.deploy(deployment, instance);
    const resources = [...this.done].flatMap(([instance, resource]) => (planned.has(instance) ? resource : []));
    return { parameters, resources, outputs: outputsOf(deployment), exports: {} };
  }

  private deploy(deployment: Deployment, instance: Instance): RehearsedResource | undefined {
    const id = deployment.resources().get(instance);
    if (id === undefined || this.done.has(instance)) return this.done.get(instance);
    if (this.started.includes(instance)) {
      const chain = [...this.started.slice(this.started.indexOf(instance)), instance];
      failEvaluation(`resources form a cycle: ${chain.map(({ name }) => name).join(' → ')}`);
    }
    this.started.push(instance);
    // A bare name may be shared with a resource of another type.
    for (const other of dependenciesOf(deployment, instance)) if (other !== instance) this.deploy(deployment, other);
    try {
      this.done.set(instance, this.create(deployment, instance, id));
    } catch (error) {
      if (!(error instanceof EvaluationError)) throw error;
      throw new RehearsalFailure(deployment.path, id, instance.type, error.message);
    }
    this.started.pop();
    return this.done.get(instance);
  }

  private create(deployment: Deployment, instance: Instance, id: string): RehearsedResource {
    const { type, name, written, resourceId: physicalId } = instance;
    const definition = deployment.definitionOf(instance);
    const rule = nameRuleOf(type);
    if (rule && !isOpaque(name) && !rule.form.test(name.split('/').at(-1) ?? '')) {
      this.context.note(
        `Azure ${rule.certain ? 'would' : 'may'} refuse the name '${name}': a ${type} takes ${rule.words}`,
      );
    }
    const child = deployment.childOf(instance);
    if (!child && isDeployment(written)) this.context.note(`the linked template of ${id} is not rehearsed`);
    return { id, type, physicalId, definition, ...(child && { child: this.stack(child) }) };
  }
}

/** Checks every parameter and variable, as ARM does before it deploys anything, and gives the parameters. */
function settledParameters({ names, given }: Deployment): Values {
  for (const name of Object.keys(given)) names.parameter(name);
  const parameters = mapValues(names.parameters, (_, name) => {
    const [passed, value] = [field(given, name), names.parameter(name)];
    return passed !== undefined && isVaultReference(passed) ? passed : asPlainValue(value);
  });
  for (const name of names.variables) names.variable(name);
  return parameters;
}

function dependenciesOf(deployment: Deployment, { written, frame, name }: Instance): Instance[] {
  return asList(evaluate(field(written, 'dependsOn') ?? [], frame)).flatMap(
    (target) =>
      deployment.matches(str(target)) ??
      failEvaluation(`${name} depends on '${target}', which the template does not define`),
  );
}

function outputsOf(deployment: Deployment): Values {
  const outputs: JsonMap = {};
  for (const [name, written] of Object.entries(asMap(field(deployment.template, 'outputs')))) {
    try {
      const value = deployment.output(name)?.value;
      if (value === undefined) continue;
      const wrong = value === null ? undefined : wrongType(field(written, 'type'), value);
      if (wrong) failEvaluation(`it ${wrong}, not ${shown(value)}: set its type`);
      // Azure never gives a secure output back.
      if (!isSecureType(field(written, 'type'))) put(outputs, name, value);
    } catch (error) {
      throw error instanceof EvaluationError ? new EvaluationError(`the output ${name}: ${error.message}`) : error;
    }
  }
  return outputs;
}

/** Why a value does not have this type. */
function wrongType(declared: Json | undefined, value: Json): string | undefined {
  const wanted = armType(declared);
  const fits = typeOf(value) === wanted && (wanted !== 'int' || Number.isInteger(Number(toText(value))));
  return !wanted || fits || (typeof value === 'string' && isOpaque(value)) ? undefined : `must be of type ${wanted}`;
}

function violation(info: ParameterInfo, value: Json): string | undefined {
  const wrong = wrongType(info.type, value);
  if (wrong || isOpaque(value) || info.rules?.takesAnyType) return wrong;
  // A pattern is only a note in the metadata to ARM.
  return violatedConstraint(asPlainValue(value), { ...info, allowedPattern: undefined });
}
