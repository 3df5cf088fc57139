import { startCode } from '../../providers/aws/driver/server/code.js';
import { startAws } from '../../providers/aws/driver/server/index.js';
import { setUp } from '../support.js';

/** A project whose location `cloud` is marked for development, and has Lambda and CloudWatch Logs. */
export async function setUpCode(files: Record<string, string>, settings = {}) {
  const aws = await startAws();
  // Paging and slow operations are the driver's work, and its own tests have both.
  Object.assign(aws.cloud, { pageSize: 100, stepsPerPoll: 1000 });
  const code = await startCode(aws.endpoint);
  const cloud = { region: 'us-east-1', endpoint: code.endpoint, nesting_bucket: 'templates', development: true };
  return { aws, code, ...(await setUp({ location: 'cloud', locations: { cloud }, ...settings }, files)) };
}
