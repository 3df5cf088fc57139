import { outline } from '../../../../src/providers/google/model/outline.js';
import { driverContract } from '../../driver-contract.js';
import { build } from '../support.js';
import { startGoogle } from './server/index.js';
import { driverAt, failing, grown, nested, secret, simple } from './support.js';

const sample = (body) => (stackName: string) => build(body, { stackName });
const same = (...names: string[]) => Object.fromEntries(names.map((name) => [name, name]));

driverContract('Google, through its own library', {
  provider: 'google',
  async location() {
    const server = await startGoogle();
    let count = 0;
    server.service.slowness = 1;
    server.interfere = () => (++count % 7 === 0 ? { status: 429 } : undefined);
    return () => driverAt(server);
  },
  outline,
  names: same('label', 'token', 'echo', 'first', 'second', 'child', 'grandchild', 'deep', 'broken'),
  samples: {
    simple: sample(simple),
    grown: sample(grown),
    secret: sample(secret),
    replaced: sample((t) => {
      simple(t);
      t.resources.first.type = 'pubsub.v1.topic';
    }),
    nested: sample(nested()),
    failing: sample(failing),
    failingNested: sample(nested((t) => t.resource('broken', 'storage.v1.bucket', { fail: 'No' }))),
  },
  can: { rollBack: false },
});
