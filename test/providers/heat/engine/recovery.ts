import { setTimeout as sleep } from 'node:timers/promises';
import { describe, expect, it } from 'vitest';
import { failure, lines, setUp } from '../../../stacks/support.js';
import { ask, heat } from '../support.js';

export const recoveryTests = (engine) =>
  describe('recovery', () => {
    const begin = () => {
      const locations = { lab: { provider: 'heat', auth_type: 'none', endpoint: engine.url } };
      return setUp({ location: 'lab', locations }, {}, { pollMilliseconds: 100 });
    };
    const version = (isSlow = false) =>
      heat((t) => {
        t.resource('name', 'OS::Heat::Value', { value: 'a' });
        if (isSlow) t.resource('slow', 'OS::Heat::TestResource', { action_wait_secs: { create: 5 } });
      });

    it('resumes a suspended stack, and says that it cannot tell drift', async () => {
      const { stacks } = await begin();
      await stacks.create('asleep', { file: version() });
      expect(await failure(stacks.drift('asleep'))).toContain('cannot tell');
      const { stack } = await ask(`${engine.url}/stacks/asleep`);
      await ask(`${engine.url}/stacks/asleep/${stack.id}/actions`, { suspend: null });
      while ((await stacks.describe('asleep')).status !== 'SUSPEND_COMPLETE') await sleep(100);
      expect((await stacks.recover('asleep')).outcome).toBe('recovered');
      expect((await stacks.describe('asleep')).state).toBe('ready');
    });

    it('cancels an update', async () => {
      const { stacks } = await begin();
      await stacks.create('hanging', { file: version() });
      await stacks.update('hanging', { file: version(true), poll: false });
      while (!(await stacks.events('hanging')).some(({ id }) => id === 'slow')) await sleep(100);
      expect(lines((await stacks.recover('hanging')).plan)).toEqual(['remove slow']);
      expect(await stacks.describe('hanging')).toMatchObject({
        status: 'ROLLBACK_COMPLETE',
        resources: [{ id: 'name' }],
      });
    });
  });
