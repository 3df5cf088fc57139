import type { DeploymentParameter, DeploymentStack } from '@azure/arm-resourcesdeploymentstacks';
import { SparkleError } from '../../../../support/errors.js';
import { type JsonMap, own, put } from '../../../../support/values.js';
import type { DeployRequest } from '../../../contract/driver.js';
import { entryOf, field, targetScope } from '../../model/keys.js';
import { asInteger } from '../../model/long-integers.js';
import { isVaultReference, parametersOf, withoutComputedDefaults } from '../../model/parameters.js';
import type { Session } from '../client/session.js';
import { actionOnUnmanage } from '../stacks/disposal.js';
import { findTemplate, parametersIn, throwNoTemplate } from '../stacks/read.js';

/** What a request sends to Azure. */
export interface Submission {
  readonly template: JsonMap;
  readonly parameters: Record<string, DeploymentParameter>;
  /** The secrets among the parameters. */
  readonly secrets: readonly string[];
  readonly body: DeploymentStack;
  /** The template that is deployed now. */
  readonly deployed: JsonMap | undefined;
}

export async function submissionFor(
  session: Session,
  request: DeployRequest,
  stack: DeploymentStack | undefined,
): Promise<Submission> {
  const { settings } = session;
  const deployed = stack && (await findTemplate(session, stack));
  const template = request.bundle?.document ?? deployed ?? throwNoTemplate(request.name);
  const scope = targetScope(template);
  if (scope !== (settings.scope ?? 'resourceGroup')) {
    throw new SparkleError({
      message: `the template's $schema is for a ${scope}, but the location '${session.options.location}' is ${session.place}`,
      hint: "a location's scope is resourceGroup, or subscription",
    });
  }

  const declared = parametersOf(template);
  const isSecret = (name: string): boolean => request.secrets.includes(name) || own(declared, name)?.secret === true;
  const parameters: Record<string, DeploymentParameter> = {};
  for (const name of request.keep) {
    const kept = stack && keptValue(stack, deployed, name);
    if (kept) put(parameters, name, kept);
  }
  for (const [name, value] of Object.entries(withoutComputedDefaults(template, request.parameters))) {
    const isLookedUp = isVaultReference(value);
    if (isSecret(name) && !isLookedUp) session.secrets.add(value);
    put(parameters, name, isLookedUp ? (value as DeploymentParameter) : { value });
  }

  for (const [name, entry] of Object.entries(parameters)) {
    if (own(declared, name)?.kind === 'number' && !entry.reference) entry.value = asInteger(entry.value);
  }

  // What someone set on the stack by other means stays, unless the location says otherwise.
  const { denySettings = { mode: 'none' }, description, deploymentScope } = stack?.properties ?? {};
  const properties = {
    template,
    parameters,
    description,
    deploymentScope,
    actionOnUnmanage: actionOnUnmanage(session),
    denySettings: { ...denySettings, mode: settings.denySettings ?? denySettings.mode },
    ...(settings.bypassStackOutOfSyncError === 'true' && { bypassStackOutOfSyncError: true }),
  };
  const location = settings.resourceGroup ? undefined : (stack?.location ?? settings.region);
  const body = { location, tags: { ...request.tags }, properties };
  return { template, parameters, secrets: Object.keys(parameters).filter(isSecret), body, deployed };
}

/** ARM has no "use the previous value", so the value is sent again. */
function keptValue(
  stack: DeploymentStack,
  deployed: JsonMap | undefined,
  name: string,
): DeploymentParameter | undefined {
  const given = stack.properties?.parameters ?? {};
  const entry = entryOf(given, name);
  if (entry?.reference) return { reference: entry.reference };
  const declared = parametersOf(deployed ?? {});
  if (entryOf(declared, name)?.secret || (entry && entry.value === undefined)) {
    throw new SparkleError({
      message: `Azure does not keep the secret ${name}, so it must be given again`,
      hint: `pass it with --parameters ${name}:…`,
    });
  }
  const value = field(parametersIn(stack, deployed), name);
  return value === undefined ? undefined : { value };
}
