import { bundledFunction, managedDatabase, reliableQueue } from 'sparkle-pack-aws';
import { template } from 'sparkleformation';

// A stack of its own, whose network comes from another: sfn create orders --file orders --apply-stack infra
export default template('orders', (t) => {
  t.description = 'The queue, its reader and the database behind orders';
  t.parameters.vpcId.type = 'AWS::EC2::VPC::Id';
  t.parameters.subnetIds.type = 'List<AWS::EC2::Subnet::Id>';
  t.parameters.workerSecurityGroupId.type = 'AWS::EC2::SecurityGroup::Id';

  const queue = t.dynamic(reliableQueue, 'orders', { tries: 3 });
  const reader = t.dynamic(bundledFunction, 'reader', {
    entry: '../functions/orders/handler.ts',
    statements: [
      {
        effect: 'Allow',
        action: ['sqs:ReceiveMessage', 'sqs:DeleteMessage', 'sqs:GetQueueAttributes'],
        resource: t.attr(queue, 'arn'),
      },
    ],
  });
  t.dynamic('lambda_event_source_mapping', 'reader', {
    eventSourceArn: t.attr(queue, 'arn'),
    functionName: t.ref(reader),
    functionResponseTypes: ['ReportBatchItemFailures'],
  });

  const { address, secretArn } = t.dynamic(managedDatabase, 'orders', {
    vpcId: t.ref('vpcId'),
    subnetIds: t.ref('subnetIds'),
    clients: [t.ref('workerSecurityGroupId')],
  });

  t.outputs.ordersUrl.value = t.ref(queue);
  t.outputs.databaseAddress.value = address;
  t.outputs.databaseSecretArn.value = secretArn;
}).load('common', 'guardrails');
