import type { StackDetails } from '../../providers/contract/driver.js';
import type { Outline, Values } from '../../providers/contract/templates.js';
import { messageOf } from '../../support/errors.js';
import { type Json, mapValues } from '../../support/values.js';
import { MASK } from '../../values/secrets.js';
import { isCompileState } from '../parameters/slots.js';
import { Masker } from '../plans/masker.js';
import { resolveStack } from '../plans/resolved-stack.js';
import type { Session } from './session.js';
import { readDeployed, type Target } from './target.js';

/** What is known of a stack that this run has just planned, so that its template need not be read back. */
export interface Deployed {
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
  known?: Deployed,
): Promise<Outputs> {
  const { outputs, nestedOutputs, provider } = details;
  const names = [outputs, ...Object.values(nestedOutputs)].flatMap(Object.keys);
  if (names.every(isCompileState)) return { outputs, nestedOutputs };
  let outline: Outline | undefined;
  try {
    outline = known?.outline ?? (await readDeployed(session, target, details));
  } catch (error) {
    // Only the templates tell of a child's secrets, or of a key that the cloud lists, unless the driver masks them itself.
    if (!(await target.location.driver()).secretOutputs) {
      const message = `the outputs of '${target.name}' are masked, as they could not be checked for its secrets: ${messageOf(error)}`;
      session.observer.onWarning?.({ message });
      return mapOutputs(details, (_, name, value) => (isCompileState(name) ? value : MASK));
    }
  }
  const parameters = mapValues(details.parameters, (value, name) => (known?.tainted.includes(name) ? MASK : value));
  const options = { language: await session.language(provider), stackName: target.name, outlines: [outline] };
  const secrets = session.secretsOf({ name: target.name, location: target.location.name });
  const masker = new Masker([resolveStack({ outline, parameters }, options)], secrets);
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
