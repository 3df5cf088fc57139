import { describe, expect, it } from 'vitest';
import { TYPE_NAMES } from '../../../../src/providers/heat/model/catalog.js';
import { build } from '../../../helpers/compile.js';
import { MISTAKES, ODDITIES } from '../mistakes.js';
import { ask, driverFor, heat } from '../support.js';

export const checkTests = (engine) =>
  describe('as the judge of the offline checks', () => {
    const isRefused = async (body) => {
      const { document } = await build(heat((t) => void body(t)));
      return 'error' in (await ask(`${engine.url}/stacks/preview`, { stack_name: 'judged', template: document }));
    };

    it('refuses every template that they call an error', async () => {
      for (const [rule, body] of MISTAKES) expect.soft(await isRefused(body), `${rule}: ${body}`).toBe(true);
    });

    it('takes the odd ones that they let pass', async () => {
      for (const [index, body] of ODDITIES.entries()) expect(await isRefused(body), `${index}`).toBe(false);
    });

    it('has the types that the catalog has', async () => {
      expect((await ask(`${engine.url}/resource_types`)).resource_types.sort()).toEqual(TYPE_NAMES);
    });

    it("gives its own opinion through the driver's validate", async () => {
      const bundle = await build(heat((t) => void t.dynamic('nova_server', 'web', { flavor: 'a', colour: 'red' })));
      const request = { name: 'judged', bundle, parameters: {}, keep: [], secrets: [], tags: {} };
      const problems = await (await driverFor({ endpoint: engine.url })).validate(request);
      expect(problems).toMatchObject([{ message: expect.stringContaining('Unknown Property colour') }]);
    });
  });
