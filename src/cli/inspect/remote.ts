import type { Compilation } from '../../compiler/compilation.js';
import type { Project } from '../../compiler/project.js';
import type { DeployRequest } from '../../providers/contract/driver.js';
import { asType } from '../../providers/neutral/parameters.js';
import { partOf } from '../../providers/neutral/parts.js';
import { SparkleError } from '../../support/errors.js';
import { parseJsonOrUndefined } from '../../support/json.js';
import { type Json, type JsonMap, own, put } from '../../support/values.js';
import { SecretPlaces } from '../../tools/trace/secrets.js';
import type { Finding } from '../../tools/validate/finding.js';
import { failure } from '../../tools/validate/review.js';
import type { Invocation } from '../command.js';
import { openLocation, sayNote } from '../stacks/terminal.js';

const REMOTE = 'remote';

/** The provider of the location, if one is named. */
export function namedProvider(invocation: Invocation): string | undefined {
  return invocation.settings.location === undefined ? undefined : openLocation(invocation).provider;
}

/** The region that a deployment would be checked for. */
export function regionOf(invocation: Invocation, { provider }: Compilation): string | undefined {
  const location = openLocation(invocation, provider.name);
  if (location.provider !== provider.name) return undefined;
  try {
    const { region } = location.settings();
    return typeof region === 'string' ? region : undefined;
  } catch (error) {
    // An offline check must not need the environment variables that a location's credentials name.
    if (error instanceof SparkleError) return undefined;
    throw error;
  }
}

/** The provider's own opinion. Failing to get one is a finding too. */
export async function askProvider(
  invocation: Invocation,
  compilation: Compilation,
  project: Project,
  values: JsonMap,
): Promise<Finding[]> {
  const { provider, root } = compilation;
  const secrets = new SecretPlaces(root, provider);
  try {
    const location = openLocation(invocation, provider.name);
    if ((location.provider ?? provider.name) !== provider.name) {
      const message = `the template ${root.template} is for ${provider.name}, and the location ${location.name} is for ${location.provider}`;
      if (!invocation.flags.all)
        throw new SparkleError({ message, hint: 'choose another with --location or --provider' });
      sayNote(`${message}, so it is checked only offline`);
      return [];
    }
    const request = await requestFor(invocation, compilation, location.settings(), values);
    const problems = await (await location.driver()).validate(request);
    return failure(
      { problems: problems.map((problem) => ({ place: root.origin.place(), ...problem })) },
      project,
      REMOTE,
      secrets,
    );
  } catch (error) {
    return failure(error, project, REMOTE, secrets);
  }
}

async function requestFor(
  { settings }: Invocation,
  { provider, emitted }: Compilation,
  location: JsonMap,
  values: JsonMap,
): Promise<DeployRequest> {
  const declared = Object.entries((await partOf(provider, 'language')()).outline(emitted).parameters);
  const parameters: JsonMap = {};
  for (const [name, info] of declared) {
    const value = own(values, name) ?? null;
    if (typeof value === 'string')
      put(parameters, name, info.kind === 'object' ? objectIn(name, value) : (asType(value, info) as Json));
    else if (value !== null) put(parameters, name, value);
  }
  const setting = (key: 'nestingBucket' | 'nestingPrefix'): string | undefined =>
    typeof location[key] === 'string' ? location[key] : settings[key];
  return {
    name: 'sfn-validate',
    provider: provider.name,
    mode: 'create',
    bundle: emitted,
    parameters,
    keep: [],
    secrets: declared.flatMap(([name, { secret }]) => (secret ? [name] : [])),
    tags: {},
    rollback: true,
    nestingBucket: setting('nestingBucket'),
    nestingPrefix: setting('nestingPrefix'),
  };
}

function objectIn(name: string, text: string): Json {
  const value = parseJsonOrUndefined(text);
  if (value !== undefined) return value;
  throw new SparkleError({ message: `the parameter ${name} takes an object`, hint: 'write it as JSON' });
}
