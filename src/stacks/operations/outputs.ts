import type { StackDetails } from '../../providers/contract/driver.js';
import type { Outline, Values } from '../../providers/contract/templates.js';
import { messageOf } from '../../support/errors.js';
import { type Json, mapValues } from '../../support/values.js';
import { MASK } from '../../values/secrets.js';
import { isCompileState } from '../parameters/slots.js';
import { evaluatedPath, type ResolvedResources } from '../plans/resolved-stack.js';
import { NO_VERSION, resolveVersions, type Versions } from '../plans/versions.js';
import type { Session } from './session.js';
import type { Target } from './target.js';

/** What is known of a stack that this run has just planned, so that its template need not be read back. */
export interface PlannedTemplate {
  readonly outline: Outline;
  /** The parameters that hold a secret without being declared secret. */
  readonly tainted: readonly string[];
}

type Outputs = Pick<StackDetails, 'outputs' | 'nestedOutputs'>;

/** A stack's outputs as they may be shown: what is made from a secret is masked. */
export async function shownOutputs(
  session: Session,
  target: Pick<Target, 'name' | 'location'>,
  details: StackDetails,
  planned?: PlannedTemplate,
): Promise<Outputs> {
  const { outputs, nestedOutputs, provider } = details;
  const names = [outputs, ...Object.values(nestedOutputs)].flatMap(Object.keys);
  if (names.every(isCompileState)) return { outputs, nestedOutputs };
  const parameters = mapValues(details.parameters, (value, name) => (planned?.tainted.includes(name) ? MASK : value));
  // The account and the region decide no secret, so the cloud is not asked for them.
  const evaluate = (outline: Outline | undefined): Promise<Versions> =>
    resolveVersions(session, target, provider, [{ outline, parameters }, NO_VERSION], {});
  const maskedBy = ({ masker }: Versions): Outputs => mapOutputs(details, (...output) => masker.output(...output));

  const asPlanned = planned && (await evaluate(planned.outline));
  // A child that is given by its URL is not in the planned template, but may be read back with the deployed one.
  if (asPlanned && Object.keys(nestedOutputs).every((stack) => hasTemplate(asPlanned.before, stack)))
    return maskedBy(asPlanned);
  let outline = planned?.outline;
  try {
    outline = await session.deployedOutline(target, details);
  } catch (error) {
    // Only the templates tell of a child's secrets, or of a key that the cloud lists, unless the driver masks them itself.
    if (!(await target.location.driver()).secretOutputs) {
      const message = `the outputs of '${target.name}' are masked, as they could not be checked for its secrets: ${messageOf(error)}`;
      session.observer.onWarning?.({ message });
      return mapOutputs(details, (_, name, value) => (isCompileState(name) ? value : MASK));
    }
  }
  return maskedBy(await evaluate(outline));
}

function hasTemplate(resources: ResolvedResources, stack: string): boolean {
  return resources.get(evaluatedPath(resources, stack) ?? stack)?.source.child !== undefined;
}

function mapOutputs(
  { outputs, nestedOutputs }: Outputs,
  change: (stack: string, name: string, value: Json) => Json,
): Outputs {
  const changeAll = (values: Values, stack: string): Values =>
    mapValues(values, (value, name) => change(stack, name, value));
  return { outputs: changeAll(outputs, ''), nestedOutputs: mapValues(nestedOutputs, changeAll) };
}
