import { outline } from '../../../../src/providers/heat/model/outline.js';
import { build } from '../../../helpers/compile.js';
import { driverContract } from '../../driver-contract.js';
import { driverFor, heat } from '../support.js';

const sample =
  (...bodies) =>
  async () => {
    const { document, files } = await build(heat((t) => bodies.forEach((body) => void body(t))));
    return { document, files };
  };

const echoing = (id: string) => (t) => {
  t.parameters.label.default = 'one';
  t.outputs.echo.value = t.attr(t.resource(id, 'OS::Heat::Value', { value: t.ref('label') }), 'value');
};
const simple = echoing('first');
const broken = (t) => t.resource('broken', 'OS::Heat::TestResource', { fail: true });
const nested = (more) => (t) => {
  t.parameters.label.default = 'one';
  const grandchild = heat((inner) => void [echoing('deep')(inner), more?.(inner)], 'grandchild');
  t.nest(heat((middle) => void middle.nest(grandchild), 'child'));
};

export const contractTests = (engine) =>
  driverContract('Heat', {
    provider: 'heat',
    location: async () => () => driverFor({ endpoint: engine.url }),
    outline,
    names: Object.fromEntries(
      'label token echo first second child grandchild deep broken'.split(' ').map((name) => [name, name]),
    ),
    samples: {
      simple: sample(simple),
      grown: sample(simple, (t) => t.resource('second', 'OS::Heat::None')),
      secret: sample(simple, (t) => {
        t.parameters.token.noEcho = true;
        t.resources.first.metadata.token = t.ref('token');
      }),
      replaced: sample(simple, (t) => {
        t.resources.first.type = 'OS::Heat::TestResource';
        t.outputs.echo.value = t.attr('first', 'output');
      }),
      nested: sample(nested(undefined)),
      failing: sample(simple, broken),
      failingNested: sample(nested(broken)),
    },
  });
