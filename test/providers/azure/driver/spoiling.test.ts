import { spoilingProperty } from '../../../stacks/spoiling/property.js';
import { azure } from './support.js';

spoilingProperty({
  provider: 'azure',
  labelled: "t.dynamic('application_security_groups', 'first', { tags: { label: t.ref('label') } })",
  data: "t.dynamic('storage_storage_accounts', 'files', { name: 'files' })",
  canDrift: true,
  pollMilliseconds: 0,
  async start() {
    const { endpoint, settings, cloud, hooks } = await azure();
    Object.assign(hooks, { pageSize: 100, before: () => void cloud.finish() });
    const drift = () => cloud.erase([...cloud.resources.keys()].find((id) => id.endsWith('/files')));
    return { endpoint, settings, drift };
  },
});
