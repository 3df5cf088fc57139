import { spoilingProperty } from '../../../stacks/spoiling/property.js';
import { startAws } from './server/index.js';

spoilingProperty({
  provider: 'aws',
  labelled: "t.resource('news', 'AWS::SNS::Topic', { displayName: t.ref('label') })",
  data: "t.resource('jobs', 'AWS::SQS::Queue', { delaySeconds: 1 })",
  canDrift: true,
  async start() {
    const { endpoint, cloud } = await startAws();
    Object.assign(cloud, { stepsPerPoll: 100, pageSize: 100 });
    const drift = () => Object.assign(cloud.at('app/Store').resources.get('Jobs'), { isDeleted: true });
    return { endpoint, drift, settings: { region: 'us-east-1', nesting_bucket: 'templates' } };
  },
});
