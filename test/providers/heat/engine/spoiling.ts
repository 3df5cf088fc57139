import { onTestFinished } from 'vitest';
import { spoilingProperty } from '../../../stacks/spoiling/property.js';
import { driverFor } from '../support.js';

export const spoilingTests = (engine) =>
  spoilingProperty({
    provider: 'heat',
    labelled: "t.resource('first', 'OS::Heat::Value', { value: t.ref('label') })",
    // With no members, it needs no Cinder.
    data: "t.resource('disks', 'OS::Heat::ResourceGroup', { count: 0, resource_def: { type: 'OS::Cinder::Volume', properties: { size: 1 } } })",
    quickCommands: ['list', 'export', 'destroy --all, with protect_data', 'update, with protect_data'],
    pollMilliseconds: 50,
    async start() {
      const settings = { auth_type: 'none' };
      onTestFinished(async () => {
        const driver = await driverFor({ endpoint: engine.url });
        if (await driver.describe('app')) await (await driver.destroy('app')).watch(() => {});
      });
      return { endpoint: engine.url, settings };
    },
  });
