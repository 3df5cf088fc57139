import { expect, it } from 'vitest';
import { build, content, google, rendered } from './support.js';

it.each([
  ['pubsub.v1.topic', 'name'],
  ['gcp-types/iam-v1:projects.serviceAccounts', 'name'],
  ['compute.v1.network', 'selfLink'],
  ['sqladmin.v1beta4.instance', 'selfLink'],
  ['my-project/my-provider:things', 'selfLink'],
])('refers to a %s by its %s', async (type, attribute) => {
  const result = await build((t) => {
    t.outputs.a.value = t.ref(t.resource('a', type));
  });
  expect(content(result).outputs).toEqual([{ name: 'a', value: `$(ref.a.${attribute})` }]);
});

it.each([
  [
    'gcp-types/cloudscheduler-v1:projects.locations.jobs',
    { http_target: { headers: { x_api_key: 'k' }, http_method: 'GET' } },
    { httpTarget: { headers: { x_api_key: 'k' }, httpMethod: 'GET' } },
  ],
  [
    'dataproc.v1.cluster',
    { config: { software_config: { properties: { my_key: 'a' } } } },
    { config: { softwareConfig: { properties: { my_key: 'a' } } } },
  ],
  [
    'bigtableadmin.v2.instance',
    { clusters: { my_cluster: { serve_nodes: 1 } } },
    { clusters: { my_cluster: { serveNodes: 1 } } },
  ],
  [
    'gcp-types/monitoring-v3:projects.metricDescriptors',
    { labels: [{ value_type: 'STRING' }] },
    { labels: [{ valueType: 'STRING' }] },
  ],
])('tells the maps of a %s from its structure', async (type, given, expected) => {
  expect(content(await build((t) => t.resource('a', type, given))).resources[0].properties).toEqual(expected);
});

it.each([
  ['Number', '3', 3],
  ['Number', '-1.5', -1.5],
  ['Number', 'many', 'many'],
  ['Boolean', 'False', false],
])("hands a child's %s parameter the parent's text %j as %j", async (type, text, expected) => {
  const child = google((t) => {
    t.parameters.size.type = type;
  }, 'child');
  const result = await build((t) => {
    t.parameters.size.type = 'String';
    t.nest(child);
  });
  const expand = () => rendered(result, { size: text }).resources[0].properties.size;
  if (expected === text) expect(expand).toThrow('must be of type number');
  else expect(expand()).toBe(expected);
});
