import { template } from '../../../src/index.js';
import { fromYaml } from '../../../src/providers/google/model/yaml.js';
import { expand } from '../../../src/providers/google/rehearsal/expand.js';
import { build as compiled, failure } from '../../helpers/compile.js';

export const google = (body: (t) => unknown, name = 'main') => template(name, { provider: 'google' }, body as never);

export const build = (body: (t) => unknown, options = {}) => compiled(google(body), options);

export const errorOf = async (body: (t) => unknown) => (await failure(build(body))).message;

/** The printed content of one import. */
export const content = ({ document }, name = 'main.jinja') =>
  document.imports.find((each) => each.name === name).content;

/** The root template once its files have been through Jinja and YAML. */
export function rendered({ files }, properties = {}) {
  const config = fromYaml(files['config.yaml']);
  Object.assign(config.resources[0], { properties });
  return expand(config, files, { project: 'demo', deployment: 'shop' }).resources[0]?.inner;
}
