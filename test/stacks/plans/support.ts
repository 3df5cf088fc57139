import { template } from '../../../src/index.js';
import { setUp } from '../support.js';

/** A template with exactly this content, which nests `children` under their keys with these parameter values. */
export const written = (document, children = {}, provider = 'aws') =>
  template('main', { casing: false, provider }, (t) => {
    for (const [section, content] of Object.entries(document)) t[section] = content;
    for (const [name, [child, parameters]] of Object.entries(children)) {
      t.nest(child, name, { overwriteName: true, parameters });
    }
  });

export const resource = (type, Properties = {}, more = {}) => ({ Type: `AWS::${type}`, Properties, ...more });

/** Creates a local stack from one template, and plans its update to another. */
export async function planBetween(before, after, options = {}) {
  const { stacks } = await setUp();
  await stacks.create('app', { file: before });
  return stacks.plan('app', { file: after, ...options });
}

/** The same for two sets of resources. */
export const planResources = (before, after) =>
  planBetween(written({ Resources: before }), written({ Resources: after }));

export const changeOf = (plan, id) => plan.changes.find((change) => change.id === id);
