import { SparkleError } from '../../../support/errors.js';
import { asList, asMap, type Json, type JsonMap, own, put } from '../../../support/values.js';
import type { RehearsedResource, RehearsedStack } from '../../contract/rehearsal.js';
import type { Values } from '../../contract/templates.js';
import { pathOf } from '../../neutral/stack-paths.js';
import type { KnownResource, Place, Resource } from '../model/evaluator/environment.js';
import { Evaluator } from '../model/evaluator/index.js';
import { EvaluationError, TemplateError } from '../model/evaluator/values.js';
import { ACCOUNT, isOpaque, REGION, unknown } from '../model/identity/made-up.js';
import { STACK_TYPE } from '../model/keys.js';
import { isSamTransform, usesSam } from '../model/sam/index.js';
import { childOf } from '../model/templates.js';
import { stackArn } from './children.js';
import { madeUp, worldOf } from './made-up-values.js';
import { bindParameters, brokenRules } from './parameters.js';
import { makeResource } from './resources.js';
import type { Position, Session, Stage } from './stage.js';

/**
 * Version 1 did not apply SAM's `Globals`. Version 2 did not expand SAM, made up some attributes that mirror a property,
 * and had other text for what is computed from an unknown value or a secret.
 */
const EVALUATION = 3;

export function rehearseStack(session: Session, position: Position, template: JsonMap, given: Values): RehearsedStack {
  const { context } = session;
  const arn = position.arn ?? stackArn(position.name, context.seed('', '', STACK_TYPE, {}));
  const { values, refs, problems } = bindParameters(template, given, context);
  const pseudoParameters: JsonMap = {
    'AWS::AccountId': ACCOUNT,
    'AWS::NotificationARNs': [...(context.notificationTopics ?? [])],
    'AWS::Partition': 'aws',
    'AWS::Region': REGION,
    'AWS::StackId': arn,
    'AWS::StackName': position.name,
    'AWS::URLSuffix': 'amazonaws.com',
  };
  const resources: RehearsedResource[] = [];
  const stack: Evaluator = new Evaluator(template, {
    ...worldOf(session),
    parameter: (name) => own(refs, name) as Json,
    pseudoParameter: (name) => pseudoParameters[name] as Json,
    resource,
    report,
  });
  const hasMacros = stack.macros.length > 0;
  const stage: Stage = { session, position, hasMacros, rehearseChild: (...child) => rehearseStack(session, ...child) };

  function resource(id: string, evaluated?: Resource): KnownResource {
    if (!evaluated) return { ref: () => unknown(arn, id), attribute: (name) => unknown(arn, id, name) };
    for (const name of asList(evaluated.body.DependsOn).map(String)) {
      if (!Object.hasOwn(stack.declared.declarations, name) || stack.declared.get(name)) continue;
      context.note(
        `${pathOf(position.path, id)} depends on ${name}, whose condition is false: CloudFormation may refuse that`,
      );
    }
    const [made, identity] = makeResource(stage, evaluated);
    resources.push(made);
    return identity;
  }

  /** A resource fails, and evaluation goes on so that the plan is whole. Any other error refuses the template. */
  function report(error: TemplateError | EvaluationError, place: Place): void {
    const [section, id] = place;
    if (error instanceof EvaluationError && id !== undefined && (section === 'Resources' || section === 'Outputs')) {
      // After a failure, or under a macro, values are not what they would be.
      if (session.failure || stack.macros.some((name) => !name.startsWith('AWS::'))) return;
      if (section === 'Resources') {
        const type = String(asMap(stack.declared.declarations[id]).Type);
        session.failure = { stack: position.path, id, type, reason: error.message };
        return;
      }
    }
    throw new SparkleError({
      message: error.message,
      context: `in ${place.join('.')}${position.path && ` of the nested stack ${position.path}`}`,
      hint: error instanceof TemplateError ? error.hint : undefined,
    });
  }

  for (const name of stack.macros) {
    context.note(
      isSamTransform(name)
        ? `SAM (${name}) was not run: the resources that it generates have only the properties that it passes on`
        : `the macro ${name} was not run: the template is rehearsed as written`,
    );
  }
  if (problems.length === 0) problems.push(...stack.within(['Rules'], () => brokenRules(stack)));
  if (problems.length > 0) refuse(position, problems);
  for (const name of Object.keys(stack.section('Conditions'))) stack.condition(name);
  stack.resources();

  const outputs: Record<string, string> = {};
  const exports: Record<string, string> = {};
  for (const output of stack.outputs()) {
    const [name, text] = [madeUp(output.name), madeUp(String(output.value))];
    put(outputs, name, text);
    if (output.export === undefined) continue;
    const key = madeUp(output.export);
    if (session.exports.has(key))
      report(new TemplateError(`'${key}' is exported twice`, 'give each export its own name'), ['Outputs', name]);
    session.exports.set(key, text);
    put(exports, key, text);
  }
  return { parameters: values, resources, outputs, exports, evaluation: EVALUATION };
}

/** Whether a stack, or one in it, was stored by an earlier version of the evaluation that gave it other values. */
export function isOutdated({ evaluation, resources, outputs }: RehearsedStack, template: JsonMap = {}): boolean {
  const stored = [outputs as JsonMap, ...resources.map(({ definition }) => definition)];
  const isAffected = (): boolean => usesSam(template) || isOpaque(stored) || JSON.stringify(stored).includes('"Fn::');
  if (evaluation !== EVALUATION && isAffected()) return true;
  return resources.some(({ id, child }) => child && isOutdated(child, childOf(own(asMap(template.Resources), id))));
}

/** CloudFormation checks the root before it starts, but a child only when its turn comes. */
function refuse(position: Position, problems: readonly string[]): void {
  if (!position.fail) throw new SparkleError(problems.map((message) => ({ message })));
  position.fail(problems.join('; '));
}
