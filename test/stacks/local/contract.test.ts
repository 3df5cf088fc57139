import { loadProvider } from '../../../src/providers/index.js';
import { driverContract } from '../../providers/driver-contract.js';
import { location } from './support.js';
import { attr, bundleOf, nested, outOfRange, queue, ref } from './templates.js';

const Label = { Type: 'String', Default: 'one' };
const labelled = (more = {}) => queue({ Tags: [{ Key: 'label', Value: ref('Label') }], ...more });
const template = (Resources, parameters = {}) => ({
  Parameters: { Label, ...parameters },
  Resources,
  Outputs: { Echo: { Value: ref('Label') } },
});
const simple = (resources = {}, parameters = {}) => bundleOf(template({ First: labelled(), ...resources }, parameters));
const holding = (id, child) => ({
  ...template({ [id]: nested(child, { Label: ref('Label') }) }),
  Outputs: { Echo: { Value: attr(id, 'Outputs.Echo') } },
});
const tree = (more = {}) => bundleOf(holding('Child', holding('Grandchild', template({ Deep: labelled(), ...more }))));
const Broken = queue({ QueueName: outOfRange });

driverContract('the local location', {
  provider: 'aws',
  location: async () => {
    const { directory } = location();
    return async () => location(directory).driver;
  },
  outline: async (bundle) => (await (await loadProvider('aws')).language()).outline(bundle),
  names: {
    label: 'Label',
    token: 'Token',
    echo: 'Echo',
    first: 'First',
    second: 'Second',
    child: 'Child',
    grandchild: 'Grandchild',
    deep: 'Deep',
    broken: 'Broken',
  },
  samples: {
    simple: () => simple(),
    grown: () => simple({ Second: queue() }),
    secret: () =>
      simple(
        { Kept: { Type: 'AWS::SecretsManager::Secret', Properties: { SecretString: ref('Token') } } },
        { Token: { Type: 'String', NoEcho: true } },
      ),
    replaced: (name) => simple({ First: labelled({ QueueName: name }) }),
    nested: () => tree(),
    failing: () => simple({ Broken }),
    failingNested: () => tree({ Broken }),
  },
});
