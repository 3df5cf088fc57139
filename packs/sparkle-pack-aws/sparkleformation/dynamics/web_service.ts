import {
  dynamic,
  type Expression,
  type ListValue,
  type NumberValue,
  type PolicyStatement,
  type ResourceNode,
  type TextValue,
} from 'sparkleformation';
import { addBalancer, type Balancer, type BalancerConfig } from './load_balancer.js';
import { checkConfig, listing, mayWriteLogs, serviceRole } from './shared.js';

const CONTAINER = 'app';

export interface WebServiceConfig extends BalancerConfig {
  image: TextValue;
  /** The containers' subnets. They get no public address, so they need NAT or VPC endpoints to pull the image. */
  subnetIds: ListValue<TextValue>;
  /** The container's port; 8080 if absent. */
  port?: number;
  /** 2 if absent. */
  count?: NumberValue;
  /** Fargate's units; 256 and 512 if absent. */
  cpu?: number;
  memory?: number;
  environment?: Record<string, TextValue>;
  /** Variables filled from Secrets Manager, as whole secrets by their ARNs. */
  secrets?: Record<string, TextValue>;
  /** What the containers may do. Nothing, if absent. */
  statements?: readonly PolicyStatement[];
  /** 30 if absent. */
  logRetentionDays?: NumberValue;
}

export interface WebService extends Balancer {
  /** The service. */
  main: ResourceNode<'AWS::ECS::Service'>;
  service: ResourceNode<'AWS::ECS::Service'>;
  cluster: ResourceNode<'AWS::ECS::Cluster'>;
  taskDefinition: ResourceNode<'AWS::ECS::TaskDefinition'>;
  /** The containers' group: give its ID to a database's `clients`. */
  securityGroup: ResourceNode<'AWS::EC2::SecurityGroup'>;
  logGroup: ResourceNode<'AWS::Logs::LogGroup'>;
  dnsName: Expression;
}

export const webService = dynamic(
  'web_service',
  { description: 'Fargate containers behind an application load balancer' },
  listing((t, name, config: WebServiceConfig): WebService => {
    checkConfig(
      config,
      ['image', 'vpcId', 'subnetIds', 'balancerSubnetIds', 'allowedCidr'],
      [
        'certificateArn',
        'public',
        'healthCheckPath',
        'port',
        'count',
        'cpu',
        'memory',
        'environment',
        'secrets',
        'statements',
        'logRetentionDays',
      ],
    );
    const { image, vpcId, subnetIds, port = 8080, count = 2, cpu = 256, memory = 512 } = config;
    const { environment = {}, secrets = {}, statements = [], logRetentionDays = 30 } = config;
    const balancer = addBalancer(t, name, config, port);
    const logGroup = t.dynamic('logs_log_group', `${name}_service`, { retentionInDays: logRetentionDays });

    const starting: PolicyStatement[] = [
      mayWriteLogs(t, logGroup),
      // ECR has no resource-level permission for its login.
      { effect: 'Allow', action: 'ecr:GetAuthorizationToken', resource: '*' },
      {
        effect: 'Allow',
        action: ['ecr:BatchCheckLayerAvailability', 'ecr:BatchGetImage', 'ecr:GetDownloadUrlForLayer'],
        resource: t.str`arn:${t.fn.partition}:ecr:${t.fn.region}:${t.fn.accountId}:repository/*`,
      },
    ];
    if (Object.keys(secrets).length > 0)
      starting.push({ effect: 'Allow', action: 'secretsmanager:GetSecretValue', resource: Object.values(secrets) });

    const taskDefinition = t.dynamic('ecs_task_definition', name, {
      requiresCompatibilities: ['FARGATE'],
      networkMode: 'awsvpc',
      cpu: String(cpu),
      memory: String(memory),
      executionRoleArn: t.attr(serviceRole(t, `${name}_execution`, 'ecs-tasks.amazonaws.com', starting), 'arn'),
      taskRoleArn: t.attr(serviceRole(t, `${name}_task`, 'ecs-tasks.amazonaws.com', statements), 'arn'),
      containerDefinitions: [
        {
          name: CONTAINER,
          image,
          portMappings: [{ containerPort: port }],
          environment: Object.entries(environment).map(([key, value]) => ({ name: key, value })),
          secrets: Object.entries(secrets).map(([key, valueFrom]) => ({ name: key, valueFrom })),
          logConfiguration: {
            logDriver: 'awslogs',
            options: {
              'awslogs-group': t.ref(logGroup),
              'awslogs-region': t.fn.region,
              'awslogs-stream-prefix': CONTAINER,
            },
          },
        },
      ],
    });
    const securityGroup = t.dynamic('ec2_security_group', `${name}_service`, {
      groupDescription: 'Containers behind the load balancer',
      vpcId,
      securityGroupIngress: [
        {
          ipProtocol: 'tcp',
          fromPort: port,
          toPort: port,
          sourceSecurityGroupId: t.attr(balancer.balancerSecurityGroup, 'groupId'),
        },
      ],
    });
    const cluster = t.dynamic('ecs_cluster', name);
    const service = t.dynamic('ecs_service', name, {
      cluster: t.ref(cluster),
      taskDefinition: t.ref(taskDefinition),
      launchType: 'FARGATE',
      desiredCount: count,
      deploymentConfiguration: { deploymentCircuitBreaker: { enable: true, rollback: true } },
      networkConfiguration: {
        awsvpcConfiguration: {
          subnets: subnetIds,
          securityGroups: [t.attr(securityGroup, 'groupId')],
          assignPublicIp: 'DISABLED',
        },
      },
      loadBalancers: [{ containerName: CONTAINER, containerPort: port, targetGroupArn: t.ref(balancer.targetGroup) }],
    });
    // ECS refuses a target group that no listener uses yet.
    t.dependsOn(service, balancer.listener);
    return {
      ...balancer,
      main: service,
      service,
      cluster,
      taskDefinition,
      securityGroup,
      logGroup,
      dnsName: t.attr(balancer.loadBalancer, 'dnsName'),
    };
  }),
);
