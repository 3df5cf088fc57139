import {
  type Builder,
  dynamic,
  type Expression,
  type NumberValue,
  type Properties,
  type ResourceNode,
  type TargetOrResult,
  type TextValue,
} from 'sparkleformation';
import { checkConfig, followCondition, listing, resourceOf } from './shared.js';

/** A namespace, the dimension that names the resource, and the attribute with its value where `Ref` will not do. */
type Metrics = readonly [namespace: string, dimension: string, attribute?: string];

const METRICS: Readonly<Record<string, Metrics>> = {
  'AWS::ApiGatewayV2::Api': ['AWS/ApiGateway', 'ApiId'],
  'AWS::DynamoDB::GlobalTable': ['AWS/DynamoDB', 'TableName'],
  'AWS::DynamoDB::Table': ['AWS/DynamoDB', 'TableName'],
  'AWS::EC2::Instance': ['AWS/EC2', 'InstanceId'],
  'AWS::ECS::Service': ['AWS/ECS', 'ServiceName', 'name'],
  'AWS::ElasticLoadBalancingV2::LoadBalancer': ['AWS/ApplicationELB', 'LoadBalancer', 'loadBalancerFullName'],
  'AWS::Kinesis::Stream': ['AWS/Kinesis', 'StreamName'],
  'AWS::Lambda::Function': ['AWS/Lambda', 'FunctionName'],
  'AWS::RDS::DBInstance': ['AWS/RDS', 'DBInstanceIdentifier'],
  'AWS::Serverless::Function': ['AWS/Lambda', 'FunctionName'],
  'AWS::Serverless::HttpApi': ['AWS/ApiGateway', 'ApiId'],
  'AWS::Serverless::SimpleTable': ['AWS/DynamoDB', 'TableName'],
  'AWS::Serverless::StateMachine': ['AWS/States', 'StateMachineArn'],
  'AWS::SNS::Topic': ['AWS/SNS', 'TopicName', 'topicName'],
  'AWS::SQS::Queue': ['AWS/SQS', 'QueueName', 'queueName'],
  'AWS::StepFunctions::StateMachine': ['AWS/States', 'StateMachineArn'],
};

/** The namespaces of the other types of load balancer. */
const BALANCERS = new Map<unknown, string>([
  ['network', 'AWS/NetworkELB'],
  ['gateway', 'AWS/GatewayELB'],
]);

const COMPARISONS = {
  atLeast: 'GreaterThanOrEqualToThreshold',
  above: 'GreaterThanThreshold',
  atMost: 'LessThanOrEqualToThreshold',
  below: 'LessThanThreshold',
} as const;

const STATISTICS = ['Sum', 'Average', 'Minimum', 'Maximum', 'SampleCount'] as const;

/** The metrics that measure a level or a time. Their sum means nothing. */
const LEVEL =
  /^(Approximate|Free)|Age|Latency|Duration|Utilization|Connections|ConcurrentExecutions|(Time|Lag|Usage|Balance|Depth|HostCount|IOPS|Throughput)$/;

type Topic = TargetOrResult | Expression;

export interface MetricAlarmConfig {
  /** The resource that is watched. Without it, give `namespace` and `dimensions`. */
  on?: TargetOrResult;
  /** Such as `Errors`. */
  metric: string;
  /** The topics that are told, or their ARNs. */
  notify?: Topic | readonly Topic[];
  /** 1 if absent. */
  threshold?: NumberValue;
  /** `atLeast` if absent. */
  comparison?: keyof typeof COMPARISONS;
  /** If absent, `Sum` for a count, and `Maximum` for a level or a time. */
  statistic?: (typeof STATISTICS)[number] | `p${number}`;
  /** In seconds; 300 if absent. */
  period?: NumberValue;
  /** How many periods in a row must pass the threshold; 1 if absent. */
  periods?: NumberValue;
  namespace?: TextValue;
  /** Added to those that name the resource. */
  dimensions?: Record<string, TextValue>;
  /** Merged over the alarm's properties. */
  properties?: Properties<'AWS::CloudWatch::Alarm'>;
}

export interface MetricAlarm {
  /** The alarm. */
  main: ResourceNode<'AWS::CloudWatch::Alarm'>;
  alarm: ResourceNode<'AWS::CloudWatch::Alarm'>;
}

export const metricAlarm = dynamic(
  'metric_alarm',
  { description: 'A CloudWatch alarm on one metric of a resource' },
  listing((t, name, config: MetricAlarmConfig): MetricAlarm => {
    checkConfig(
      config,
      ['metric'],
      [
        'on',
        'notify',
        'threshold',
        'comparison',
        'statistic',
        'period',
        'periods',
        'namespace',
        'dimensions',
        'properties',
      ],
    );
    const { on, metric, notify, threshold = 1, comparison = 'atLeast', period = 300, periods = 1 } = config;
    const { statistic = LEVEL.test(metric) ? 'Maximum' : 'Sum', properties = {} } = config;
    if (!Object.hasOwn(COMPARISONS, comparison)) {
      throw new Error(`comparison is one of ${Object.keys(COMPARISONS).join(', ')}, not '${comparison}'`);
    }
    const isPercentile = /^p\d/.test(statistic);
    if (!isPercentile && !STATISTICS.some((each) => each === statistic)) {
      throw new Error(`statistic is one of ${STATISTICS.join(', ')}, or a percentile such as p99, not '${statistic}'`);
    }
    const { namespace, dimensions } = metricsOf(t, config);
    const alarm = t.dynamic('cloudwatch_alarm', name, {
      namespace,
      metricName: metric,
      dimensions: Object.entries(dimensions).map(([key, value]) => ({ name: key, value })),
      ...(isPercentile ? { extendedStatistic: statistic } : { statistic }),
      period,
      evaluationPeriods: periods,
      threshold,
      comparisonOperator: COMPARISONS[comparison],
      // Most services send nothing while they are idle, which counts as too little only if too little is watched for.
      treatMissingData: comparison === 'below' || comparison === 'atMost' ? 'breaching' : 'notBreaching',
      alarmActions: notify === undefined ? undefined : ([notify].flat() as Topic[]).map((each) => arnOf(t, each)),
    });
    alarm.properties(properties);
    if (on !== undefined) followCondition(t, resourceOf(t, 'on', on), alarm);
    return { main: alarm, alarm };
  }),
);

function metricsOf(
  t: Builder,
  config: MetricAlarmConfig,
): { namespace: TextValue; dimensions: Record<string, TextValue> } {
  const { on, namespace, dimensions = {} } = config;
  const resource = on === undefined ? undefined : resourceOf(t, 'on', on);
  const known = resource && METRICS[resource.type];
  if (!resource || !known) {
    if (namespace !== undefined) return { namespace, dimensions };
    throw new Error(
      `the config needs ${resource ? `a namespace and dimensions for ${resource.type}` : 'on, or a namespace'}`,
    );
  }
  const [usual, dimension, attribute] = known;
  const own: Record<string, TextValue> = { [dimension]: attribute ? t.attr(resource, attribute) : t.ref(resource) };
  if (usual === 'AWS/ECS') own.ClusterName = t.read(resource.properties.cluster) ?? 'default';
  const ofBalancer = usual === 'AWS/ApplicationELB' ? BALANCERS.get(resource.properties.type) : undefined;
  return {
    namespace: namespace ?? ofBalancer ?? usual,
    dimensions: { ...own, ...dimensions },
  };
}

function arnOf(t: Builder, topic: Topic): TextValue {
  const isResource =
    typeof topic === 'string' ? !topic.startsWith('arn:') : typeof topic === 'function' || 'main' in topic;
  if (!isResource) return topic as TextValue;
  const resource = resourceOf(t, 'notify', topic as TargetOrResult);
  if (resource.type !== 'AWS::SNS::Topic') throw new Error(`notify takes a topic or an ARN, not a ${resource.type}`);
  return t.has(resource.condition) ? t.fn.if(resource.condition, t.ref(resource), t.fn.noValue) : t.ref(resource);
}
