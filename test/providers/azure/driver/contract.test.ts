import type { Loose } from '../../../../src/dsl/types/values.js';
import { outline } from '../../../../src/providers/azure/model/outline.js';
import { location } from '../../../stacks/local/support.js';
import { driverContract } from '../../driver-contract.js';
import { build, child } from '../support.js';
import { azure, group, secret, simple } from './support.js';

const NAMES = ['label', 'token', 'echo', 'first', 'second', 'child', 'grandchild', 'deep', 'broken'];
const names = Object.fromEntries(NAMES.map((name) => [name, name])) as Loose;

const sample =
  (...bodies) =>
  () =>
    build((t) => bodies.map((body) => body(t)));

function samples(broken) {
  const tree = (more) => (t) => {
    t.parameters.label.default = 'one';
    const grandchild = child('grandchild', (inner) => [simple(inner, 'deep'), more(inner)]);
    t.nest(child('child', (middle) => middle.nest(grandchild)));
  };
  return {
    simple: sample(simple),
    grown: sample(simple, (t) => group(t, 'second')),
    secret: sample(secret),
    nested: sample(tree(() => {})),
    failing: sample(simple, broken),
    failingNested: sample(tree(broken)),
  };
}

driverContract('Azure', {
  provider: 'azure',
  location: async () => (await azure()).open,
  outline,
  names,
  samples: samples((t) => group(t, 'broken', { fail: 'There is no room.' })),
  can: { rollBack: false },
});

driverContract('Azure stacks in the local location', {
  provider: 'azure',
  location: async () => {
    const { directory } = location();
    return async () => location(directory).driver;
  },
  outline,
  names,
  samples: samples((t) => group(t, 'broken', { size: t.fn.div(1, 0) })),
});
