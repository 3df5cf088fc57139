// Termination protection and rollback alarms.

import type { RollbackConfiguration, Stack } from '@aws-sdk/client-cloudformation';
import { SparkleError } from '../../../../support/errors.js';
import type { DeployRequest, Safeguards } from '../../../contract/driver.js';
import type { Session } from '../client/session.js';

/** Both kinds of alarm have the same form of ARN, and CloudFormation must be told which it is. */
const COMPOSITE = 'composite:';
const COMPOSITE_TYPE = 'AWS::CloudWatch::CompositeAlarm';
const ALARM = /^(composite:)?arn:[\w-]+:cloudwatch:[\w-]+:\d{12}:alarm:./;
const MOST_ALARMS = 5;

/** Those that are on. */
export function safeguardsOf({ EnableTerminationProtection, RollbackConfiguration }: Stack): Safeguards {
  const rollbackAlarms = (RollbackConfiguration?.RollbackTriggers ?? []).map(
    ({ Arn = '', Type }) => (Type === COMPOSITE_TYPE ? COMPOSITE : '') + Arn,
  );
  return {
    ...(EnableTerminationProtection && { terminationProtection: true }),
    ...(rollbackAlarms.length > 0 && { rollbackAlarms }),
  };
}

/** Undefined keeps the stack's alarms. New ones keep its monitoring time. */
export function rollbackConfiguration(
  { rollbackAlarms: alarms }: DeployRequest,
  stack: Stack | undefined,
): RollbackConfiguration | undefined {
  if (!alarms) return undefined;
  const problems = alarms
    .filter((alarm) => !ALARM.test(alarm))
    .map((alarm) => ({
      message: `'${alarm}' in rollback_alarms is not the ARN of a CloudWatch alarm`,
      hint: `write arn:aws:cloudwatch:REGION:ACCOUNT:alarm:NAME, with ${COMPOSITE} in front for a composite alarm`,
    }));
  if (alarms.length > MOST_ALARMS) {
    problems.push({
      message: `rollback_alarms has ${alarms.length} alarms, and CloudFormation takes at most ${MOST_ALARMS}`,
      hint: 'combine some of them in a composite alarm',
    });
  }
  if (problems.length > 0) throw new SparkleError(problems);
  return {
    MonitoringTimeInMinutes: stack?.RollbackConfiguration?.MonitoringTimeInMinutes,
    RollbackTriggers: alarms.map((alarm) =>
      alarm.startsWith(COMPOSITE)
        ? { Arn: alarm.slice(COMPOSITE.length), Type: COMPOSITE_TYPE }
        : { Arn: alarm, Type: 'AWS::CloudWatch::Alarm' },
    ),
  };
}

export function checkProtectable({ name, terminationProtection }: DeployRequest, stack: Stack | undefined): void {
  if (terminationProtection === undefined || !stack?.ParentId) return;
  throw new SparkleError({
    message: `'${name}' is a nested stack, and termination protection can only be changed on its root`,
    hint: 'set termination_protection for the root stack alone',
  });
}

export async function setProtection(session: Session, StackName: string, isOn: boolean): Promise<void> {
  await session.call(`turn termination protection ${isOn ? 'on' : 'off'}`, () =>
    session.api.updateTerminationProtection({ StackName, EnableTerminationProtection: isOn }),
  );
}
