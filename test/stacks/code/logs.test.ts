import { expect, it, vi } from 'vitest';
import { sfn } from '../../helpers/project.js';
import { failure, setUp, taking } from '../support.js';
import { setUpCode } from './support.js';

const FILES = {
  'sparkleformation/main.yaml': `Resources:
  Api: { Type: AWS::Lambda::Function }
  Quiet: { Type: AWS::Lambda::Function }
  Child: { Type: AWS::CloudFormation::Stack, Properties: { TemplateURL: ../child.yaml } }`,
  'child.yaml': `Resources:
  Group: { Type: AWS::Logs::LogGroup }
  Worker: { Type: AWS::Lambda::Function, Properties: { LoggingConfig: { LogGroup: !Ref Group } } }
  Flow:
    Type: AWS::StepFunctions::StateMachine
    Properties: { LoggingConfiguration: { Destinations: [{ CloudWatchLogsLogGroup: { LogGroupArn: !GetAtt Group.Arn } }] } }
  Task:
    Type: AWS::ECS::TaskDefinition
    Properties:
      ContainerDefinitions:
        - { Name: web, LogConfiguration: { LogDriver: awslogs, Options: { awslogs-group: !Sub "/ecs/\${AWS::Region}" } } }
        - { Name: other, LogConfiguration: { LogDriver: awslogs, Options: { awslogs-group: !Select [0, !GetAZs ""] } } }`,
};

async function deployed() {
  const project = await setUpCode(FILES);
  await project.stacks.create('app', { file: 'main' });
  const ids = Object.fromEntries(
    [...project.aws.cloud.stacks.values()].flatMap(({ resources }) =>
      [...resources.values()].map(({ id, physicalId }) => [id, physicalId]),
    ),
  );
  return { ...project, ids, api: `/aws/lambda/${ids.Api}` };
}

const shown = (lines) => lines.map(({ resource, message }) => `${resource} ${message}`);

it('merges the logs of functions, containers and state machines by time, through children', async () => {
  const { stacks, code, ids, api, told } = await deployed();
  const ago = (seconds) => Date.now() - seconds * 1000;
  for (const seconds of [3600, 9, 5, 1]) code.log(api, seconds.toString(), { time: ago(seconds) });
  code.log(ids.Group, '8', { time: ago(8), stream: `2026/01/01/${ids.Worker}[$LATEST]ab` });
  code.log(ids.Group, '6', { time: ago(6), stream: `states/${ids.Flow}/2026-01-01/00` });
  code.log(ids.Group, '4', { time: ago(4) });
  code.log('/ecs/us-east-1', '7', { time: ago(7) });
  expect(shown(await stacks.logs('app'))).toEqual([
    'Api 9',
    'Child/Worker 8',
    'Child/Task 7',
    'Child/Flow 6',
    'Api 5',
    `${ids.Group} 4`,
    'Api 1',
  ]);
  expect(told.warnings).toEqual([expect.stringContaining('Child/Task are left out')]);
  expect(shown(await stacks.logs('app', { resources: ['work'] }))).toEqual(['Child/Worker 8', `${ids.Group} 4`]);
  expect(await stacks.logs('app', { resources: ['Child'] })).toHaveLength(4);
  expect(await stacks.logs('app', { resources: ['Api'], since: '2h' })).toHaveLength(4);
  expect(await failure(stacks.logs('app', { resources: ['Apx'] }))).toContain("no resource named 'Apx'");
  expect(await failure(stacks.logs('app', { since: '5' }))).toContain("--since cannot be '5'");
  code.denied.push(api);
  expect(await failure(stacks.logs('app'))).toContain('could not read the log group');
});

it('follows, and gives each line once, even one that arrives late', async () => {
  const { open, code, api } = await deployed();
  const [interruption, seen] = [new AbortController(), []];
  code.log(api, 'first');
  const following = (await open({ signal: interruption.signal })).logs('app', {
    follow: true,
    onLog: (line) => seen.push(line),
  });
  await vi.waitFor(() => expect(seen).toHaveLength(1), 60_000);
  code.log(api, 'late', { time: Date.parse(seen[0].time) - 5000 });
  await vi.waitFor(() => expect(seen).toHaveLength(2), 60_000);
  interruption.abort();
  await following;
  expect(shown(seen)).toEqual(['Api first', 'Api late']);
});

it('escapes what could drive a terminal or pass for another line', async () => {
  const { folder, code, api } = await deployed();
  code.log(api, 'a\u001b[2J\u202e\rforged\n', { time: Date.parse('2026-01-01T00:00Z') });
  const { stdout } = await sfn(folder, ['logs', 'app', 'Api', '--since', '2026-01-01']);
  expect(stdout).toBe('2026-01-01T00:00:00.000Z  Api  a\\x1b[2J\\u202e\n    forged\n');
});

it('says that the local location has no logs', async () => {
  const { stacks } = await setUp();
  await stacks.create('app', { file: taking({}) });
  expect(await failure(stacks.logs('app'))).toContain('has no logs');
});
