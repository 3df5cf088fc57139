import type { CloudWatchLogs } from '@aws-sdk/client-cloudwatch-logs';
import { asList, asMap, dig, type Json } from '../../../../support/values.js';
import { dependenciesOf, isKnown } from '../../../../values/marks.js';
import type { LiveResource, LogRecord, LogSource, RunningCode } from '../../../contract/code.js';
import { ifCode } from '../client/errors.js';
import type { Session } from '../client/session.js';
import { FUNCTION_TYPE } from './functions.js';

export function logsOf(session: Session): Pick<RunningCode, 'logSources' | 'readLogs'> {
  let client: Promise<CloudWatchLogs> | undefined;
  return {
    logSources: (resources) =>
      resources.flatMap((resource) =>
        destinationsOf(resource).map(
          ([group, stream]): LogSource => ({ path: resource.path, group: groupName(group, resources), stream }),
        ),
      ),
    async readLogs(logGroupName, startTime, signal) {
      client ??= import('@aws-sdk/client-cloudwatch-logs').then(({ CloudWatchLogs }) => session.client(CloudWatchLogs));
      const api = await client;
      const records: LogRecord[] = [];
      let nextToken: string | undefined;
      do {
        const read = () => api.filterLogEvents({ logGroupName, startTime, nextToken }, { abortSignal: signal });
        // Lambda makes a function's group when the function first runs.
        const page = await session
          .call(`read the log group '${logGroupName}'`, read, signal)
          .catch(ifCode(/^ResourceNotFound/));
        for (const { eventId, timestamp: time = 0, logStreamName: stream = '', message = '' } of page?.events ?? []) {
          records.push({ id: `${stream} ${eventId}`, time, stream, message });
        }
        nextToken = page?.nextToken;
      } while (nextToken);
      return records;
    },
  };
}

/** Each log group that a resource writes to, and what the names of its streams hold there. */
function destinationsOf({ type, physicalId, body }: LiveResource): [group: Json | undefined, stream: string][] {
  const { LoggingConfig, LoggingConfiguration, ContainerDefinitions } = asMap(body?.Properties);
  if (type === FUNCTION_TYPE)
    return [[asMap(LoggingConfig).LogGroup ?? `/aws/lambda/${physicalId}`, `/${physicalId}[`]];
  if (type === 'AWS::StepFunctions::StateMachine') {
    return asList(asMap(LoggingConfiguration).Destinations).map((each) => [
      dig(each, ['CloudWatchLogsLogGroup', 'LogGroupArn']),
      `states/${physicalId.split(':').at(-1)}/`,
    ]);
  }
  return asList(type === 'AWS::ECS::TaskDefinition' ? ContainerDefinitions : []).flatMap((container) => {
    const { LogDriver, Options } = asMap(asMap(container).LogConfiguration);
    const { 'awslogs-group': group, 'awslogs-stream-prefix': prefix } = asMap(Options);
    return LogDriver === 'awslogs' ? [[group, `${prefix}/${asMap(container).Name}/`]] : [];
  });
}

/** A group is given by its name, by its ARN, or by a reference to the resource. */
function groupName(value: Json | undefined, resources: readonly LiveResource[]): string | undefined {
  const name = typeof value === 'string' ? value.replace(/^arn:.*:log-group:|:\*$/g, '') : undefined;
  if (name && isKnown(name)) return name;
  const paths = dependenciesOf(value);
  return resources.find(({ type, path }) => type === 'AWS::Logs::LogGroup' && paths.includes(path))?.physicalId;
}
