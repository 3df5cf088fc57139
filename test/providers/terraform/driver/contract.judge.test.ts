import { loadProvider } from '../../../../src/providers/index.js';
import { language } from '../../../../src/providers/terraform/model/language.js';
import { project } from '../../../helpers/project.js';
import { driverContract } from '../../driver-contract.js';
import { compiled, terraform } from '../support.js';
import { describeWithTerraform, stayOffline } from './support.js';

const sample = (body) => async () => {
  const { document, files } = await compiled(body);
  return { document, files };
};
const labelled = (t, name: string) => {
  t.parameters.label = { default: 'one' };
  t.outputs.echo.value = t.attr(t.resource(name, 'terraform_data', { input: t.ref('label') }), 'output');
};
const simple = (more = (_t) => {}) =>
  sample((t) => {
    labelled(t, 'first');
    more(t);
  });
const broken = (t) => t.resource('broken', 'terraform_data', { provisioner: { 'local-exec': { command: 'exit 1' } } });
const nested = (more = (_t) => {}) =>
  sample((t) => {
    t.parameters.label = { default: 'one' };
    const grandchild = terraform((inner) => void [labelled(inner, 'deep'), more(inner)], 'grandchild');
    t.nest(terraform((inner) => inner.nest(grandchild), 'child'));
  });
const NAMES = ['label', 'token', 'echo', 'first', 'second', 'child', 'grandchild', 'deep', 'broken'];

describeWithTerraform(() =>
  driverContract('Terraform', {
    provider: 'terraform',
    async location() {
      stayOffline();
      const folder = project();
      const access = {
        folder,
        disposableFolder: `${folder}/work`,
        workFolder: () => `${folder}/work`,
        templates: async () => [],
      };
      const options = { location: 'lab', settings: { stateDirectory: 'state' }, notify() {}, project: access };
      return async () => (await loadProvider('terraform')).driver({ ...options, pollMilliseconds: 20 });
    },
    outline: language.outline,
    names: Object.fromEntries(NAMES.map((name) => [name, name])),
    samples: {
      simple: simple(),
      grown: simple((t) => t.resource('second', 'terraform_data')),
      secret: simple((t) => {
        t.parameters.token = { noEcho: true };
        t.resource('vault', 'terraform_data', { input: t.ref('token') });
      }),
      replaced: simple((t) => t.resources.first.properties({ triggers_replace: 'new' })),
      nested: nested(),
      failing: simple(broken),
      failingNested: nested(broken),
    },
    can: { rollBack: false },
  }),
);
