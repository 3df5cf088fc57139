import { asMap, type Json, mapValues } from '../../../support/values.js';
import { UNKNOWN_TEXT } from '../../../values/stand-ins.js';
import type { RehearsedResource, RehearsedStack } from '../../contract/rehearsal.js';
import { pathOf } from '../../neutral/stack-paths.js';
import { isIdentityAttribute } from '../model/evaluator/attributes.js';
import type { KnownResource, Resource } from '../model/evaluator/environment.js';
import { show } from '../model/evaluator/values.js';
import { type Identity, identityOf } from '../model/identity/index.js';
import { fingerprint, unknown } from '../model/identity/made-up.js';
import { generatedName } from '../model/identity/names.js';
import { STACK_TYPE } from '../model/keys.js';
import { stackArn, stackIdentity } from './children.js';
import { madeUp } from './made-up-values.js';
import type { Stage } from './stage.js';

/** Gives an evaluated resource its made-up identity. A nested stack is rehearsed in turn. */
export function makeResource(stage: Stage, evaluated: Resource): [RehearsedResource, KnownResource] {
  const { session, position } = stage;
  const { type, child: template } = evaluated;
  const [id, definition] = [madeUp(evaluated.id), madeUp(evaluated.body)];
  const label = pathOf(position.path, id);
  const properties = asMap(definition.Properties);
  const seed = session.context.seed(position.path, id, type, definition);
  const adopted = session.context.adopted?.(position.path, id);
  const identifier = Object.fromEntries(Object.entries(adopted ?? {}));

  let identity: Identity;
  let child: RehearsedStack | undefined;
  if (type === STACK_TYPE) {
    const name = generatedName(position.name, id, seed, 128);
    const arn = identifier.StackId ?? stackArn(name, seed);
    const fail = (reason: string): void => {
      session.failure ??= { stack: position.path, id, type, reason };
    };
    const given = mapValues(asMap(properties.Parameters), (value, key) => {
      if (template && typeof value === 'object')
        fail(`the value for the parameter '${key}' must be text, not ${show(value)}`);
      return String(value);
    });
    if (template) child = stage.rehearseChild({ path: label, name, arn, fail }, template, given);
    else
      session.context.note(
        `the template of ${label} is behind a URL, so its resources are missing and its outputs made up`,
      );
    identity = stackIdentity(id, arn, child);
  } else {
    const note = (message: string): void => session.context.note(`${label} ${message}`);
    identity = identityOf(session.catalog, { stackName: position.name, id, type, properties, seed, identifier, note });
    const described = session.catalog.spec(type)?.properties ?? {};
    const absent = Object.keys(described).filter((key) => described[key]?.required && !Object.hasOwn(properties, key));
    if (absent.length > 0 && !stage.hasMacros && !('Fn::Transform' in properties)) {
      note(`lacks ${absent.join(', ')}, which CloudFormation requires`);
    }
  }
  /** What nobody can work out here, such as a custom resource's answer, may change whenever the properties do. */
  function attribute(name: string): Json {
    const value = identity.attribute(name);
    if (child || isIdentityAttribute(session.catalog, type, name)) return value;
    return JSON.parse(JSON.stringify(value).replace(UNKNOWN_TEXT, (text) => unknown(text, fingerprint(properties))));
  }
  const retained = String(definition.DeletionPolicy).startsWith('Retain');
  const extras = { ...(child && { child }), ...(retained && { retained }), ...(adopted && { adopted }) };
  return [
    { id, type, physicalId: identity.ref, definition, ...extras },
    { ref: () => identity.ref, attribute },
  ];
}
