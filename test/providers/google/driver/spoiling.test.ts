import { spoilingProperty } from '../../../stacks/spoiling/property.js';
import { startGoogle } from './server/index.js';

spoilingProperty({
  provider: 'google',
  labelled: "t.resource('first', 'compute.v1.address', { labels: { label: t.ref('label') } })",
  data: "t.resource('files', 'storage.v1.bucket')",
  pollMilliseconds: 0,
  async start() {
    const server = Object.assign(await startGoogle(), { pageSize: 100 });
    return { endpoint: server.endpoint, settings: { project: 'demo', key_file: server.keyFile } };
  },
  // Google gives a list with no items as `{}`. Only that of a stack's resources can be held against something else.
  mayBeGenuine: ({ call, spoil }) =>
    spoil === 'an empty JSON object' && /^GET .*\/(deployments|operations)$/.test(call),
});
