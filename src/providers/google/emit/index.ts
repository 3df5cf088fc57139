import { problemAt } from '../../../dsl/origin.js';
import { Expression } from '../../../dsl/values/expression.js';
import type { Value } from '../../../dsl/values/value.js';
import { suggest } from '../../../support/names.js';
import { asMap, isMap, type Json, type JsonMap, mapValues, type Path } from '../../../support/values.js';
import type { EmitContext } from '../../contract/provider.js';
import type { Emitted, Stack } from '../../contract/templates.js';
import { withoutOwnMetadata } from '../../shared/own-metadata.js';
import { deployableFiles, withValues } from '../model/files.js';
import { REFERABLE, schemaFile } from '../model/names.js';
import { defaultsOf } from '../model/parameters.js';
import { show } from '../model/text.js';
import { Dependencies } from './dependencies.js';
import { Deployment, resourcesOf } from './deployment.js';
import { checkLimits } from './limits.js';
import { emitSchema } from './schema.js';
import { handedValues } from './stack-boundary.js';
import { ValueEmitter } from './values.js';

/** One stack, emitted, with its sections still by logical name. */
interface Template {
  readonly schema: JsonMap;
  readonly resources: JsonMap;
  readonly outputs: JsonMap;
  readonly rest: JsonMap;
}

export function emit(root: Stack, context: EmitContext): Emitted {
  const deployment = new Deployment(root, context);
  const dependencies = new Dependencies(deployment, context);
  const templates = new Map(
    deployment.stacks.map((stack) => [stack, emitTemplate(stack, deployment, dependencies, context)]),
  );
  const templateOf = (stack: Stack): Template => templates.get(stack) as Template;

  const imports = [...templates].flatMap(([stack, { schema, resources, outputs, rest }]) => {
    const name = deployment.fileOf(stack);
    const content = { resources: Object.values(resources), ...outputList(outputs), ...rest };
    return [
      { name, content },
      { name: schemaFile(name), content: schema },
    ];
  });
  const { rootName } = deployment;
  const config = {
    imports: deployment.stacks.map((stack) => ({ path: deployment.fileOf(stack) })),
    resources: [{ name: rootName, type: deployment.fileOf(root) }],
    ...outputList(mapValues(templateOf(root).outputs, (_, name) => `$(ref.${rootName}.${name})`)),
  };

  let files: Record<string, string> | undefined;
  const emitted: Emitted = {
    document: { imports, config: { content: withValues(config, defaultsOf(templateOf(root).schema)) } },
    get logical(): JsonMap {
      return logicalForm(root, templateOf);
    },
    get files(): Record<string, string> {
      files ??= deployableFiles(emitted.document);
      return files;
    },
  };
  checkLimits(emitted, deployment.stacks, context);
  return emitted;
}

function emitTemplate(
  stack: Stack,
  deployment: Deployment,
  dependencies: Dependencies,
  context: EmitContext,
): Template {
  const values = new ValueEmitter(stack, context, deployment);
  const refuse = (at: Path, message: string, hint: string): null => {
    context.error(problemAt(stack.originOf(at), message, hint));
    return null;
  };

  function resource(value: Value, id: string): Json {
    const at = ['resources', id];
    if (value instanceof Expression && value.term.kind === 'call' && value.term.name === 'statement') {
      return values.value(value, at);
    }
    if (!isMap(value)) return refuse(at, `the resource ${id} was given a bare value`, 'declare it with t.resource');
    const { name: _name, sparkleUnique: _unique, dependsOn: _needs, type, metadata, ...rest } = value;
    if (type === undefined && rest.action === undefined) {
      const typed = resourcesOf(stack).flatMap(([name, other]) => (other.type === undefined ? [] : [name]));
      const hint = suggest(id, typed) ?? 'set its type, or declare it with t.resource or t.dynamic';
      context.warn(problemAt(stack.originOf(at), `the resource ${id} has no type`, hint));
    }
    const child = stack.children.get(id);
    if (child && isMap(rest.properties)) rest.properties = handedValues(rest.properties, stack, child);
    const kind = child ? deployment.fileOf(child) : type;
    const emitted: JsonMap = {
      name: show(deployment.of(stack, id)),
      ...asMap(values.value({ ...(kind !== undefined && { type: kind }), ...rest }, at)),
    };
    const dependsOn = dependencies.of(stack, id);
    const { dependsOn: _written, sfn: _ours, ...others } = asMap(metadata);
    const notes = values.value(metadata === undefined || isMap(metadata) ? others : metadata, [...at, 'metadata']);
    if (dependsOn.length > 0) emitted.metadata = { ...asMap(notes), dependsOn };
    else if (!isMap(notes) || Object.keys(notes).length > 0) emitted.metadata = notes;
    return emitted;
  }

  function output(declared: Value, name: string): Json {
    const at = ['outputs', name];
    const { value } = asMap(declared);
    if (value === undefined) return refuse(at, `the output ${name} has no value`, `write t.outputs.${name}.value = …`);
    if (!REFERABLE.test(name)) {
      return refuse(at, `the output '${name}' cannot be passed on`, "name it with letters, digits, '-' and '_'");
    }
    return values.value(value, [...at, 'value']);
  }

  const {
    description: _description,
    info: _info,
    parameters,
    resources,
    outputs,
    ...rest
  } = withoutOwnMetadata(stack.body);
  for (const [key, section] of Object.entries({ parameters, resources, outputs })) {
    if (section !== undefined && !isMap(section)) refuse([key], `${key} is a map by name`, `write t.${key}.name = …`);
  }
  return {
    schema: emitSchema(stack, context),
    resources: mapValues(asMap(resources), resource),
    outputs: mapValues(asMap(outputs), output),
    rest: asMap(values.value(rest, [])),
  };
}

function outputList(outputs: JsonMap): JsonMap {
  const list = Object.entries(outputs).map(([name, value]) => ({ name, value }));
  return list.length > 0 ? { outputs: list } : {};
}

/** Every section by logical name, with each child under the key `stack` of its resource. */
function logicalForm(stack: Stack, templateOf: (stack: Stack) => Template): JsonMap {
  const { schema, resources, outputs, rest } = templateOf(stack);
  const sections = {
    parameters: asMap(schema.properties),
    resources: mapValues(resources, (resource, id) => {
      if (!isMap(resource)) return resource;
      const { name, ...unnamed } = resource;
      const child = stack.children.get(id);
      return { ...(name === id ? unnamed : resource), ...(child && { stack: logicalForm(child, templateOf) }) };
    }),
    outputs: mapValues(outputs, (value, name) => ({ value, ...asMap(asMap(schema.outputs)[name]) })),
  };
  const { description } = asMap(schema.info);
  return {
    ...(description !== undefined && { description }),
    ...Object.fromEntries(Object.entries(sections).filter(([, section]) => Object.keys(section).length > 0)),
    ...rest,
  };
}
