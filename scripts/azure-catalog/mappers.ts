// Reads an SDK that AutoRest generated. It describes its models and operations as constants, called mappers.
import { readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import type { Loose } from '../../src/dsl/types/values.js';
import { declarationsIn, keyOf, type Node, parseFile } from '../syntax-tree.js';
import type { Operation, Protocol } from './sdk.js';

type Constants = Record<string, Loose>;

export function readMappers(mappersFile: string, operationFiles: readonly string[]): Protocol {
  const Mappers = readConstants(mappersFile, {});
  const aliases = Object.entries(Mappers).map(([name, mapper]) => [`${name}Mapper`, mapper]);
  const Parameters = readConstants(join(dirname(mappersFile), 'parameters.js'), Object.fromEntries(aliases));
  const operations = operationFiles.flatMap((file) =>
    Object.values(readConstants(file, { Mappers, Parameters }))
      .filter((constant) => constant?.httpMethod === 'PUT')
      .map((spec) => operationOf(spec, readFileSync(file.replace(/js$/, 'd.ts'), 'utf8'))),
  );
  return {
    operations,
    wirePaths: (model) =>
      new Map(
        Object.entries<Loose>(Mappers[model]?.type.modelProperties ?? {}).map(([name, { serializedName }]) => [
          name,
          (serializedName as string).split(/(?<!\\)\./).map((key) => key.replaceAll('\\', '')),
        ]),
      ),
  };
}

function operationOf(spec: Loose, declarations: string): Operation {
  const parameterNamed = (parameters: Loose[] | undefined, name: string | undefined): Loose =>
    parameters?.find((parameter) => parameter?.mapper.serializedName === name);
  const nameParameter = /\{(\w+)\}$/.exec(spec.path)?.[1];
  const {
    isConstant,
    defaultValue,
    constraints = {},
  } = parameterNamed(spec.urlParameters, nameParameter)?.mapper ?? {};
  // A parameter whose name is a reserved word has another name in the declarations.
  const declaredName = parameterNamed(spec.urlParameters, nameParameter)?.parameterPath ?? nameParameter;
  return {
    path: spec.path,
    apiVersion: parameterNamed(spec.queryParameters, 'api-version')?.mapper.defaultValue,
    body: spec.requestBody?.mapper?.type.className,
    reply: (spec.responses[200] ?? spec.responses[201])?.bodyMapper?.type.className,
    name: {
      constant: isConstant ? defaultValue : undefined,
      typeName: new RegExp(`\\b${declaredName}: (?:Models\\.)?(\\w+)`).exec(declarations)?.[1],
      pattern: constraints.Pattern,
      minLength: constraints.MinLength,
      maxLength: constraints.MaxLength,
    },
  };
}

/** The values of a file's constants, worked out without running it. */
function readConstants(file: string, imported: Constants): Constants {
  const constants: Constants = Object.create(imported);
  for (const statement of declarationsIn(parseFile(file))) {
    for (const { id, init } of statement.declarations ?? []) constants[id.name] = init && evaluate(init, constants);
  }
  return constants;
}

function evaluate(node: Node, constants: Constants): Loose {
  const inner = (each: Node): Loose => evaluate(each, constants);
  switch (node.type) {
    case 'Literal':
      return node.regex?.pattern ?? node.value;
    case 'Identifier':
      return constants[node.name];
    case 'MemberExpression':
      return inner(node.object)?.[node.property.name];
    case 'ArrayExpression':
      return node.elements.map(inner);
    case 'ObjectExpression':
      return Object.fromEntries(
        node.properties.flatMap((each: Node) =>
          each.type === 'SpreadElement'
            ? Object.entries(inner(each.argument) ?? {})
            : [[keyOf(each), inner(each.value)]],
        ),
      );
    case 'NewExpression':
      return node.callee.name === 'RegExp' ? inner(node.arguments[0]) : undefined;
    case 'CallExpression':
      // Older releases were compiled to `Object.assign` or `__assign` in place of a spread.
      return /assign$/.test(node.callee.name ?? node.callee.property?.name)
        ? Object.assign({}, ...node.arguments.map(inner))
        : undefined;
    default:
      return undefined;
  }
}
