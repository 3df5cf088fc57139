import { syncBuiltinESMExports } from 'node:module';
import timers from 'node:timers/promises';
import { onTestFinished } from 'vitest';
import { createDriver } from '../../../../src/providers/aws/driver/index.js';
import type { DeployRequest } from '../../../../src/providers/contract/driver.js';
import { deploy } from '../../driver-contract.js';
import { startAws } from './server/index.js';

export const queue = (Properties = {}) => ({ Type: 'AWS::SQS::Queue', Properties });
export const failure = (Reason: unknown = 'The quota is used up') => ({ Type: 'Custom::Fail', Properties: { Reason } });
export const nest = (Stack: object, Parameters?: object) => ({
  Type: 'AWS::CloudFormation::Stack',
  Properties: { ...(Parameters && { Parameters }), Stack },
});
export const bundleOf = (document, settings?) => ({ document, files: {}, ...(settings && { settings }) });

export function driverAt(endpoint: string | undefined, settings = {}, more = {}) {
  const all = { region: 'us-east-1', ...(endpoint && { endpoint }), ...settings };
  return createDriver({ location: 'test', settings: all, notify: () => {}, pollMilliseconds: 1, ...more });
}

/** A server, a driver on it, and short ways to plan and deploy the stack `app`. */
export async function setUp({ settings = {}, ...options } = {}) {
  const aws = await startAws(options);
  const notices: string[] = [];
  const driver = await driverAt(aws.endpoint, settings, { notify: (message) => notices.push(message) });
  const request = (document?: object, { settings, ...more } = {}): DeployRequest => ({
    name: 'app',
    provider: 'aws',
    mode: aws.cloud.lookUp('app')?.template ? 'update' : 'create',
    ...(document && { bundle: bundleOf(document, settings) }),
    parameters: {},
    keep: [],
    secrets: [],
    tags: {},
    rollback: true,
    nestingBucket: 'templates',
    ...more,
  });
  return {
    aws,
    driver,
    notices,
    request,
    plan: (...args: Parameters<typeof request>) => driver.plan(request(...args)),
    run: (...args: Parameters<typeof request>) => deploy(driver, request(...args)),
    /** The change sets that were made and neither run nor removed. */
    leftovers: () => aws.cloud.changeSets.filter((set) => !set.started),
  };
}

/** Each change as `action Path/Id Property,Property`. */
export const lines = ({ changes }) =>
  changes.map(({ action, stack, id, properties }) => `${action} ${stack && `${stack}/`}${id} ${properties}`.trim());

/** The command has no option for its pauses between polls, so in this process each lasts a millisecond until the test ends. */
export function shortenPauses() {
  const { setTimeout } = timers;
  timers.setTimeout = (_, ...rest) => setTimeout(1, ...rest);
  syncBuiltinESMExports();
  onTestFinished(() => {
    timers.setTimeout = setTimeout;
    syncBuiltinESMExports();
  });
}
