// Expands a configuration for the loopback server, with a Jinja engine and a YAML parser and none of the product's code.
import { Environment } from 'minijinja-js';
import { parse, stringify } from 'yaml';

export const toYaml = (value) => stringify(value, { version: '1.1' });
export const fromYaml = (text: string) => parse(text, { version: '1.1' });

const TYPES = { string: 'string', number: 'number', integer: 'number', boolean: 'boolean' };

/** The tree of resources. A template's entry has its `resources` and `outputs`, and references are still text. */
export function expand({ config, imports }, env) {
  const files = new Map<string, string>(imports.map(({ name, content }) => [name, content]));
  const jinja = new Environment();
  jinja.enablePyCompat();
  const contents = ({ resources, outputs }) => ({ resources: (resources ?? []).map(entry), outputs: outputs ?? [] });
  function entry({ name, type, properties = {} }) {
    if (!files.has(type)) return { name, type, properties };
    const schema = fromYaml(files.get(`${type}.schema`) ?? '{}');
    const values = { ...properties };
    for (const [key, declared] of Object.entries<{ type; default }>(schema.properties ?? {})) {
      if (values[key] === undefined && declared.default !== undefined) values[key] = declared.default;
      if (values[key] === undefined && schema.required?.includes(key)) throw new Error(`'${key}' has no value`);
      const wanted = values[key] !== undefined && TYPES[declared.type];
      if (wanted && typeof values[key] !== wanted) throw new Error(`'${key}' is not a ${wanted}`);
    }
    const text = jinja.renderStr(files.get(type), { properties: values, env: { ...env, name, type } });
    return { name, type, properties: values, ...contents(fromYaml(text)) };
  }
  try {
    return contents(fromYaml(config.content));
  } finally {
    jinja.free();
  }
}

const entriesOf = ({ resources = [] }) => resources.flatMap((each) => [each, ...entriesOf(each)]);
export const leavesOf = (tree) => entriesOf(tree).filter((each) => !each.resources);

/** Where the real resource is. Another address means another resource. */
export function addressOf(type: string, name: string, properties) {
  const [api, version, kind] = type.split('.');
  const own = properties.name ?? name;
  if (kind === 'bucket') return `/storage/v1/b/${own}`;
  const parent = properties.zone
    ? `zones/${properties.zone}/`
    : properties.instance
      ? `instances/${properties.instance}/`
      : '';
  return `/${api}/${version}/projects/demo/${parent}${kind}s/${own}`;
}

/** Fills in the references of a value, from the resources and the templates' outputs in the tree. */
export function resolve(value, tree) {
  if (Array.isArray(value)) return value.map((item) => resolve(item, tree));
  if (value?.constructor === Object)
    return Object.fromEntries(Object.entries(value).map(([key, item]) => [key, resolve(item, tree)]));
  if (typeof value !== 'string') return value;
  const read = (reference: string) => {
    const [name, ...path] = reference.slice('$(ref.'.length, -1).split('.');
    const target = entriesOf(tree).find((each) => each.name === name);
    if (!target) throw new Error(`${reference} names no resource`);
    if (target.resources) return resolve(target.outputs.find((each) => each.name === path[0]).value, tree);
    const properties = resolve(target.properties, tree);
    const selfLink = `https://www.googleapis.com${addressOf(target.type, name, properties)}`;
    return path.reduce((holder, key) => holder?.[key], { name, selfLink, ...properties }) ?? `${name}-${path.at(-1)}`;
  };
  return /^\$\(ref\.[^)]*\)$/.test(value) ? read(value) : value.replace(/\$\(ref\.[^)]*\)/g, read);
}
