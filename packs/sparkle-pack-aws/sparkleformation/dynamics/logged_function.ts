import {
  type Asset,
  dynamic,
  type NumberValue,
  type PolicyStatement,
  type Properties,
  type ResourceNode,
  type TextValue,
} from 'sparkleformation';
import { checkConfig, listing, mayWriteLogs, serviceRole } from './shared.js';

type FunctionProperties = Properties<'AWS::Lambda::Function'>;

export interface LoggedFunctionConfig {
  /** An asset, such as `t.asset('../src/api.ts', { bundle: true })`, or any other value of the function's `code`. */
  code: Asset | FunctionProperties['code'];
  /** Required, unless the code is an image. It has no default, which would have to change under you. */
  runtime?: TextValue;
  /** `index.handler` if absent. */
  handler?: TextValue;
  environment?: Record<string, TextValue>;
  /** What the function may do, beside writing its log. */
  statements?: readonly PolicyStatement[];
  /** 30 if absent. */
  logRetentionDays?: NumberValue;
  /** Merged over the function's properties. */
  properties?: FunctionProperties;
}

export interface LoggedFunction {
  /** The function. */
  main: ResourceNode<'AWS::Lambda::Function'>;
  lambda: ResourceNode<'AWS::Lambda::Function'>;
  role: ResourceNode<'AWS::IAM::Role'>;
  logGroup: ResourceNode<'AWS::Logs::LogGroup'>;
}

export const loggedFunction = dynamic(
  'logged_function',
  { description: 'A Lambda function with its own role and log group' },
  listing((t, name, config: LoggedFunctionConfig): LoggedFunction => {
    checkConfig(
      config,
      ['code'],
      ['runtime', 'handler', 'environment', 'statements', 'logRetentionDays', 'properties'],
    );
    const {
      code,
      runtime,
      handler = 'index.handler',
      environment,
      statements = [],
      logRetentionDays = 30,
      properties = {},
    } = config;
    const logGroup = t.dynamic('logs_log_group', name, { retentionInDays: logRetentionDays });
    const role = serviceRole(t, name, 'lambda.amazonaws.com', [mayWriteLogs(t, logGroup), ...statements]);
    const lambda = t.dynamic('lambda_function', name, {
      code,
      role: t.attr(role, 'arn'),
      environment: environment && { variables: environment },
      loggingConfig: { logGroup: t.ref(logGroup) },
    });
    const isImage = t.has(lambda.properties.code.imageUri);
    if (!isImage && runtime === undefined) throw new Error("the config needs a runtime, such as 'nodejs24.x'");
    lambda.properties(isImage ? { packageType: 'Image' } : { runtime, handler });
    lambda.properties(properties);
    if (t.has(lambda.properties.vpcConfig)) {
      t.append(
        role.properties.managedPolicyArns,
        t.str`arn:${t.fn.partition}:iam::aws:policy/service-role/AWSLambdaVPCAccessExecutionRole`,
      );
    }
    return { main: lambda, lambda, role, logGroup };
  }),
);
