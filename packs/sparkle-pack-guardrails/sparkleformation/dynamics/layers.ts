import type { Made, ManagedDatabase, PrivateBucket, ReliableQueue } from 'sparkle-pack-aws';
import { type Builder, type Dynamic, dynamic } from 'sparkleformation';
import { protect, retain } from './protect.js';

/** A merge layer over one of the AWS pack's dynamics. It guards all that the dynamic made, and keeps its result. */
function guard<Result>(name: string, description: string, more?: (t: Builder, made: Result) => void): Dynamic {
  return dynamic(name, { layering: 'merge', description }, (t, _name, config) => {
    const made: Result & Made = config.previousLayerResult;
    protect(t, made.resources);
    more?.(t, made);
  });
}

export const zonedVpc = guard('zoned_vpc', 'Adds tags');
export const loggedFunction = guard('logged_function', 'Adds tags, and keeps the logs');
export const bundledFunction = guard('bundled_function', 'Adds tags, and keeps the logs');
export const keyedTable = guard('keyed_table', 'Adds tags and deletion protection, and retains the table');
export const routedApi = guard('routed_api', 'Adds tags, and keeps the access logs');
export const metricAlarm = guard('metric_alarm', 'Adds tags');
export const staticSite = guard('static_site', 'Adds tags, and retains the bucket with its content');
export const webService = guard('web_service', 'Adds tags, keeps the logs and protects the load balancer');

// What outlives its stack must go on needing TLS, so its policy is kept too.
export const privateBucket = guard<PrivateBucket>('private_bucket', 'Adds tags, and retains the bucket', (t, made) =>
  retain(t, made.policy),
);
export const reliableQueue = guard<ReliableQueue>('reliable_queue', 'Adds tags, and retains both queues', (t, made) => {
  retain(t, made.policy);
  retain(t, made.deadLettersPolicy);
});

export const managedDatabase = guard<ManagedDatabase>(
  'managed_database',
  'Adds tags and deletion protection, and keeps the backups',
  (t, { database }) => {
    if (!t.has(database.properties.deleteAutomatedBackups)) database.properties.deleteAutomatedBackups = false;
  },
);
