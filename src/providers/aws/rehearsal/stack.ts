import { SparkleError } from '../../../support/errors.js';
import { asMap, type JsonMap, mapValues, own, put } from '../../../support/values.js';
import type { Values } from '../../contract/provider.js';
import type { RehearsedStack } from '../../contract/rehearsal.js';
import { STACK_TYPE } from '../model/keys.js';
import { isSamTransform, withGlobals } from '../model/serverless.js';
import { childOf, transformsOf } from '../model/templates.js';
import { stackArn } from './children.js';
import { brokenRules } from './conditions.js';
import { evaluate, noteMacro } from './functions.js';
import { unroll } from './loops.js';
import { bindParameters } from './parameters.js';
import { makeResources } from './resources.js';
import { Scope } from './scope.js';
import { type Position, type Session, type Stage, within } from './stage.js';
import { EvaluationError, TemplateError, textOf, unknown } from './values.js';

export function rehearseStack(session: Session, position: Position, template: JsonMap, given: Values): RehearsedStack {
  const { context } = session;
  const arn = position.arn ?? stackArn(position.name, context.seed('', '', STACK_TYPE, {}));
  const scope = new Scope(template, context, session.exports, { name: position.name, arn });
  const stage: Stage = { session, position, scope, rehearseChild: (...child) => rehearseStack(session, ...child) };
  for (const name of scope.macros) {
    context.note(
      name.startsWith('AWS::Serverless')
        ? `SAM (${name}) was not expanded: each of its resources is rehearsed as one, without those that it implies`
        : `the macro ${name} was not run: the template is rehearsed as written`,
    );
  }

  const { values, refs, problems } = bindParameters(template, given, context);
  scope.parameters = refs;
  if (problems.length === 0) problems.push(...within(position, 'Rules', () => brokenRules(scope)));
  if (problems.length > 0) refuse(position, problems);

  within(position, 'Conditions', () => {
    scope.conditions = entriesOf(unroll(template.Conditions, scope), scope);
  });
  for (const name of Object.keys(scope.conditions)) within(position, `Conditions.${name}`, () => scope.condition(name));
  const declared = within(position, 'Resources', () => unroll(template.Resources, scope));
  const outputs = within(position, 'Outputs', () => entriesOf(unroll(template.Outputs, scope), scope));
  scope.resources = declared;
  const resources = makeResources(stage, inheritGlobals(template, entriesOf(declared, scope)));
  const version = usesSam(template) && { evaluation: SAM_EVALUATION };
  return { parameters: values, resources, ...evaluateOutputs(stage, outputs), ...version };
}

/** The first version did not apply `Globals`, and took SAM's own references, such as `${Api.Stage}`, for attributes. */
const SAM_EVALUATION = 2;

function usesSam(template: JsonMap): boolean {
  return transformsOf(template).some(isSamTransform);
}

/** Whether a stack, or one in it, was stored by an earlier version of the evaluation. */
export function isOutdated({ evaluation, resources }: RehearsedStack, template: JsonMap = {}): boolean {
  if (usesSam(template) && evaluation !== SAM_EVALUATION) return true;
  return resources.some(({ id, child }) => child && isOutdated(child, childOf(own(asMap(template.Resources), id))));
}

/** Gives each SAM resource what it takes from `Globals`, so that a change there is a change to the resource. */
function inheritGlobals(template: JsonMap, resources: JsonMap): JsonMap {
  if (template.Globals === undefined) return resources;
  return mapValues(resources, (resource) => {
    const Properties = withGlobals(template, asMap(resource));
    return Object.keys(Properties).length > 0 ? { ...asMap(resource), Properties } : resource;
  });
}

/** CloudFormation checks the root before it starts, but a child only when its turn comes. */
function refuse(position: Position, problems: readonly string[]): void {
  if (!position.fail) throw new SparkleError(problems.map((message) => ({ message })));
  position.fail(problems.join('; '));
}

/** A section without its `Fn::Transform` entry. */
function entriesOf(section: JsonMap, scope: Scope): JsonMap {
  const { 'Fn::Transform': macro, ...entries } = section;
  if (macro !== undefined) noteMacro(macro, scope);
  return entries;
}

function evaluateOutputs(stage: Stage, declared: JsonMap): Pick<RehearsedStack, 'outputs' | 'exports'> {
  const { session, position, scope } = stage;
  const outputs: Record<string, string> = {};
  const exports: Record<string, string> = {};
  const publish = (name: string, { Condition, Value, Export }: JsonMap): void => {
    if (Condition !== undefined && !scope.condition(textOf(evaluate(Condition, scope), 'a condition'))) return;
    if (Value === undefined) throw new TemplateError('an output needs a Value');
    const value = evaluate(Value, scope);
    if (value === undefined) return;
    const text = textOf(value, "an output's value");
    put(outputs, name, text);
    const exported = asMap(evaluate(Export, scope)).Name;
    if (exported === undefined) return;
    const key = textOf(exported, "an export's name");
    if (session.exports.has(key))
      throw new TemplateError(`'${key}' is exported twice`, 'give each export its own name');
    session.exports.set(key, text);
    put(exports, key, text);
  };
  for (const [name, output] of Object.entries(declared)) {
    within(position, `Outputs.${name}`, () => {
      try {
        publish(name, asMap(output));
      } catch (error) {
        // After a failure, or under a macro, values are not what they would be.
        if (!(error instanceof EvaluationError && (session.failure || scope.hasOwnMacros))) throw error;
        put(outputs, name, unknown(position.name, name));
      }
    });
  }
  return { outputs, exports };
}
