export { type BundledFunctionConfig, bundledFunction } from './sparkleformation/dynamics/bundled_function.js';
export { type KeyedTable, type KeyedTableConfig, keyedTable } from './sparkleformation/dynamics/keyed_table.js';
export {
  type LoggedFunction,
  type LoggedFunctionConfig,
  loggedFunction,
} from './sparkleformation/dynamics/logged_function.js';
export {
  type ManagedDatabase,
  type ManagedDatabaseConfig,
  managedDatabase,
} from './sparkleformation/dynamics/managed_database.js';
export { type MetricAlarm, type MetricAlarmConfig, metricAlarm } from './sparkleformation/dynamics/metric_alarm.js';
export {
  type PrivateBucket,
  type PrivateBucketConfig,
  privateBucket,
} from './sparkleformation/dynamics/private_bucket.js';
export {
  type ReliableQueue,
  type ReliableQueueConfig,
  reliableQueue,
} from './sparkleformation/dynamics/reliable_queue.js';
export { type RoutedApi, type RoutedApiConfig, routedApi } from './sparkleformation/dynamics/routed_api.js';
export type { Made } from './sparkleformation/dynamics/shared.js';
export { type StaticSite, type StaticSiteConfig, staticSite } from './sparkleformation/dynamics/static_site.js';
export { type WebService, type WebServiceConfig, webService } from './sparkleformation/dynamics/web_service.js';
export { type ZonedVpc, type ZonedVpcConfig, zonedVpc } from './sparkleformation/dynamics/zoned_vpc.js';
