// A small ARM template engine for the loopback server. It shares no code with the product, which it is there to check.
import { createHash, randomUUID } from 'node:crypto';

export const SUBSCRIPTION = '12345678-1234-1234-1234-123456789abc';
export const DEPLOYMENTS = 'Microsoft.Resources/deployments';

/** Thrown in what-if by a function that needs a running deployment. */
class NotYet extends Error {}

export const mapEntries = (map, change) =>
  Object.fromEntries(Object.entries(map ?? {}).map(([key, value]) => [key, change(value, key)]));

function fail(message: string): never {
  throw new Error(message);
}

const hash = (parts) => createHash('md5').update(parts.join('-')).digest('hex');
const FUNCTIONS = {
  concat: (...parts) => (Array.isArray(parts[0]) ? parts.flat() : parts.join('')),
  format: (text, ...parts) => text.replace(/\{(\d+)\}/g, (_, index) => parts[index]),
  toLower: (text) => text.toLowerCase(),
  toUpper: (text) => text.toUpperCase(),
  take: (text, count) => text.slice(0, count),
  substring: (text, from) => (from > text.length ? fail('substring starts after the end') : text.slice(from)),
  string: (value) => (typeof value === 'string' ? value : JSON.stringify(value)),
  length: (value) => value.length,
  int: (text) => (/^\d+$/.test(text) ? Number(text) : fail(`int() cannot read '${text}'`)),
  equals: (one, other) => one === other,
  not: (value) => !value,
  if: (test, yes, no) => (test ? yes : no),
  uniqueString: (...parts) => hash(parts).slice(0, 13),
  newGuid: () => randomUUID(),
  listKeys: (id) => ({ keys: [{ value: hash([id]) }] }),
};

function run(source: string, functions) {
  const tokens = source.match(/'(?:[^']|'')*'|\w+|\S/g);
  const expression = () => {
    const token = tokens.shift();
    let value = token.startsWith("'") ? token.slice(1, -1).replaceAll("''", "'") : Number(token);
    if (tokens[0] === '(') {
      const args = [];
      tokens.shift();
      if (tokens[0] === ')') tokens.shift();
      else {
        do args.push(expression());
        while (tokens.shift() === ',');
      }
      value = (functions[token] ?? fail(`the test server has no function ${token}`))(...args);
    }
    while (tokens[0] === '.' || tokens[0] === '[') {
      const isIndex = tokens.shift() === '[';
      const key = isIndex ? expression() : tokens.shift();
      if (isIndex) tokens.shift();
      value = value[key] ?? fail(`there is no property ${key}`);
    }
    return value;
  };
  return expression();
}

/** With `isLenient`, an expression that cannot be finished yet stays as text, as in what-if's answers. */
function evaluate(value, functions, isLenient = false) {
  if (Array.isArray(value)) return value.map((item) => evaluate(item, functions, isLenient));
  if (value && typeof value === 'object') return mapEntries(value, (item) => evaluate(item, functions, isLenient));
  if (typeof value !== 'string' || !/^\[.*\]$/s.test(value)) return value;
  try {
    return value.startsWith('[[') ? value.slice(1) : run(value.slice(1, -1), functions);
  } catch (error) {
    if (isLenient && error instanceof NotYet) return value;
    throw error;
  }
}

function idOf(scope: string, type: string, name: string) {
  if (/\/resourceGroups$/i.test(type)) return `${scope}/resourceGroups/${name}`;
  const [namespace, ...levels] = type.split('/');
  return `${scope}/providers/${namespace}/${levels.map((level, at) => `${level}/${name.split('/')[at]}`).join('/')}`;
}

/**
 * Evaluates a template and its children. `attributesOf` gives what Azure adds to a resource's properties. Without it
 * this is a what-if: a resource whose ID needs `reference()` is `unidentified`, and a child that takes one is `skipped`.
 */
export function expand(scope: string, { template, parameters = {} }, attributesOf?) {
  const given = mapEntries(template.parameters, ({ defaultValue, nullable }, name) =>
    parameters[name]
      ? (parameters[name].value ?? 'from the vault')
      : nullable && defaultValue === undefined
        ? null
        : evaluate(defaultValue ?? fail(`the parameter ${name} has no value`), scopeFunctions(scope)),
  );
  const functions = {
    ...scopeFunctions(scope),
    parameters: (name) => given[name] ?? fail(`there is no parameter ${name}`),
    variables: (name) => evaluate(template.variables[name], functions),
    reference(target) {
      if (!attributesOf) throw new NotYet();
      const found = deploy(instances.find((each) => [each.name, each.id].includes(target)) ?? fail(`no ${target}`));
      if (found.child) return { outputs: mapEntries(found.child.outputs, (value) => ({ value })) };
      return { ...attributesOf(found.physicalId), ...found.definition.properties };
    },
  };
  const instances = (template.resources ?? []).flatMap((written) =>
    Array.from({ length: evaluate(written.copy?.count ?? 1, functions) }, (_, index) => {
      const own = { ...functions, copyIndex: () => index };
      const { name, condition = true } = evaluate({ name: written.name, condition: written.condition }, own, true);
      return condition ? [{ written, own, name, id: idOf(scope, written.type, name) }] : [];
    }).flat(),
  );
  const done = new Map();
  function deploy(instance) {
    if (done.has(instance)) return done.get(instance);
    const { written, own, name, id: physicalId } = instance;
    const { copy: _, condition: __, dependsOn: ___, ...body } = written;
    const result = { id: name, type: written.type, physicalId, unidentified: name.startsWith('[') };
    if (written.type !== DEPLOYMENTS) Object.assign(result, { definition: evaluate(body, own, true) });
    else {
      const passed = evaluate(body.properties.parameters ?? {}, own, true);
      const skipped = !attributesOf && JSON.stringify(passed).includes('reference(');
      const request = { template: body.properties.template, parameters: passed };
      Object.assign(result, {
        definition: { name },
        skipped,
        child: skipped ? {} : expand(scope, request, attributesOf),
      });
    }
    done.set(instance, result);
    return result;
  }
  for (const instance of instances) deploy(instance);
  const ids = instances.map(({ id }) => id.toLowerCase());
  if (new Set(ids).size < ids.length) fail('a resource is defined twice');
  const outputs = mapEntries(template.outputs, ({ value }) => evaluate(value, functions, true));
  return { resources: [...done.values()], outputs };
}

function scopeFunctions(scope: string) {
  return {
    ...FUNCTIONS,
    resourceGroup: () => ({ id: scope, name: scope.split('/')[4], location: 'eastus' }),
    deployment: () => ({ location: 'eastus' }),
    resourceId: (type, ...names) => idOf(scope, type, names.join('/')),
  };
}

/** What-if's `delta`: one entry for each innermost value that differs. */
export function delta(before, after, path = '') {
  if (JSON.stringify(before) === JSON.stringify(after)) return [];
  if ([before, after].every((each) => each?.constructor === Object)) {
    return Object.keys({ ...before, ...after }).flatMap((key) => delta(before[key], after[key], `${path}.${key}`));
  }
  const propertyChangeType = before === undefined ? 'Create' : after === undefined ? 'Delete' : 'Modify';
  return [{ path: path.slice(1), propertyChangeType, before: before ?? null, after: after ?? null }];
}
