import type { StackDetails } from '../../providers/contract/driver.js';
import type { Outline, Values } from '../../providers/contract/templates.js';
import { messageOf } from '../../support/errors.js';
import { type Json, mapValues } from '../../support/values.js';
import { MASK } from '../../values/secrets.js';
import { isCompileState } from '../parameters/slots.js';
import { NO_VERSION, resolveVersions } from '../plans/versions.js';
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
  let outline: Outline | undefined;
  try {
    outline = planned?.outline ?? (await session.deployedOutline(target, details));
  } catch (error) {
    // Only the templates tell of a child's secrets, or of a key that the cloud lists, unless the driver masks them itself.
    if (!(await target.location.driver()).secretOutputs) {
      const message = `the outputs of '${target.name}' are masked, as they could not be checked for its secrets: ${messageOf(error)}`;
      session.observer.onWarning?.({ message });
      return mapOutputs(details, (_, name, value) => (isCompileState(name) ? value : MASK));
    }
  }
  const parameters = mapValues(details.parameters, (value, name) => (planned?.tainted.includes(name) ? MASK : value));
  // The account and the region decide no secret, so the cloud is not asked for them.
  const { masker } = await resolveVersions(session, target, provider, [{ outline, parameters }, NO_VERSION], {});
  return mapOutputs(details, (...output) => masker.output(...output));
}

function mapOutputs(
  { outputs, nestedOutputs }: Outputs,
  change: (stack: string, name: string, value: Json) => Json,
): Outputs {
  const changeAll = (values: Values, stack: string): Values =>
    mapValues(values, (value, name) => change(stack, name, value));
  return { outputs: changeAll(outputs, ''), nestedOutputs: mapValues(nestedOutputs, changeAll) };
}
