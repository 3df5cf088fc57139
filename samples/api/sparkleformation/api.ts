import { bundledFunction, keyedTable, metricAlarm, reliableQueue, routedApi } from 'sparkle-pack-aws';
import { template } from 'sparkleformation';

export default template('api', (t) => {
  const orders = t.dynamic(keyedTable, 'orders', { key: 'id' });
  // A message stays hidden for six times the worker's timeout, as AWS recommends.
  const jobs = t.dynamic(reliableQueue, 'jobs', { properties: { visibilityTimeout: 180 } });

  const api = t.dynamic(bundledFunction, 'api', { entry: '../src/api.ts' });
  t.grant(api, ['read', 'write'], orders, { env: 'TABLE' });
  t.grant(api, 'send', jobs, { env: 'QUEUE' });

  const worker = t.dynamic(bundledFunction, 'worker', { entry: '../src/worker.ts', timeout: 30 });
  t.grant(worker, 'write', orders, { env: 'TABLE' });
  t.trigger(jobs, worker);

  // Anyone who knows the URL can call these routes. Give the API an `authorizer` before it holds real data.
  const http = t.dynamic(routedApi, 'http', { routes: { 'POST /orders': api, 'GET /orders/{id}': api } });
  t.outputs.apiUrl.value = http.url;

  // Subscribe to this topic to hear of failures.
  const notify = t.dynamic('sns_topic', 'alerts');
  t.dynamic(metricAlarm, 'api_errors', { on: api, metric: 'Errors', notify });
  t.dynamic(metricAlarm, 'failed_jobs', { on: jobs.deadLetters, metric: 'ApproximateNumberOfMessagesVisible', notify });
});
