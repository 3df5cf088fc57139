import { asMap, type Json, type JsonMap, own } from '../../../../support/values.js';
import { computed, identityOf, LOOKED_UP, labelOf, placeholder, readableText } from '../../../../values/marks.js';
import type { Environment, EvaluatedStack, Import } from '../../../contract/language.js';
import type { Outline, OutlineResource } from '../../../contract/templates.js';
import { pathOf } from '../../../neutral/stack-paths.js';
import type { Catalog } from '../catalog/spec.js';
import { argumentOf, isIdentityAttribute } from '../evaluator/attributes.js';
import type { KnownResource, Resource } from '../evaluator/environment.js';
import { Evaluator } from '../evaluator/index.js';
import { regionalParameters } from '../partitions.js';

/** Evaluates a stack for a plan. Nothing is made up: what a resource gives is a mark that names it. */
export function evaluateStack(outline: Outline, environment: Environment, catalog: Catalog): EvaluatedStack {
  const { path, account, region, stackName } = environment;
  const sources = new Map(outline.resources.map((source) => [source.id, source]));
  const pseudoParameters = { ...regionalParameters(region), 'AWS::AccountId': account, 'AWS::StackName': stackName };
  const imports: Import[] = [];

  function known(id: string, evaluated?: Resource): KnownResource {
    const at = pathOf(path, readableText(id));
    const source = evaluated && sources.get(id);
    return {
      ref: () => identityOf(at, at),
      attribute(name) {
        const isOutput = source && name.startsWith('Outputs.');
        const output = isOutput ? environment.childOutput(source, name.slice('Outputs.'.length)) : undefined;
        const isIdentity = evaluated && isIdentityAttribute(catalog, evaluated.type, name);
        return output ?? (isIdentity ? identityOf : placeholder)(`${at}.${name}`, at);
      },
    };
  }

  const stack = new Evaluator(templateOf(outline), {
    parameter: (name, { indirect }) =>
      indirect ? lookedUp('ssm', environment.parameter(name)) : environment.parameter(name),
    pseudoParameter: (name) => own(pseudoParameters, name) ?? placeholder(name),
    resource: known,
    keepsAttributes: environment.keepsAttributes,
    importValue(name) {
      imports.push({ export: name });
      return undefined;
    },
    stackOutput(stack, output, call) {
      imports.push({ stack, output });
      return lookedUp('GetStackOutput', call);
    },
  });
  return {
    resources: () =>
      stack.resources().map(({ id, type, body, declaredAs, generatedBy }) => ({
        id: readableText(id),
        type,
        body: { Type: type, ...body },
        source: sources.get(declaredAs) as OutlineResource,
        ...(generatedBy !== undefined && { generatedBy }),
        isKnownAs: (other) => stack.declared.sam?.resolve(other) === id,
      })),
    outputs: () => stack.outputs().map((output) => ({ ...output, name: readableText(output.name) })),
    output: (name) => stack.output(name),
    argument: ({ id }, name) => argumentOf(stack.declared.get(id), name),
    imports() {
      stack.resources();
      stack.outputs();
      return [...new Map(imports.map((each) => [JSON.stringify(each), each])).values()];
    },
  };
}

function lookedUp(how: string, what: Json): string {
  return computed(`${how}(${labelOf(what)})`, [what, placeholder(how, LOOKED_UP)]);
}

/** The template that an outline was made from, less its children. */
function templateOf({ resources, outputs, rest }: Outline): JsonMap {
  const entries = resources.map(({ id, body }) => [id, id.startsWith('Fn::') ? body.Arguments : body]);
  return { ...rest, Resources: asMap(Object.fromEntries(entries)), Outputs: outputs };
}
