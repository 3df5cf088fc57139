import { warning } from '../../../../support/diagnostics.js';
import { type Diagnostic, SparkleError } from '../../../../support/errors.js';
import { isMap, type JsonMap, mapValues, own } from '../../../../support/values.js';
import { isKnown } from '../../../../values/marks.js';
import type { CheckOptions, StackView } from '../../../contract/checks.js';
import type { ProviderOptions } from '../../../contract/provider.js';
import type { Expanded } from '../evaluated/expanded.js';
import type { StandIns } from '../evaluated/stand-ins.js';
import type { NameUse } from '../rules/references.js';
import { REGION, type Scenarios } from '../scenario.js';
import type { TypedValue } from '../typed-values.js';
import { cachedOutput } from './cache.js';
import { diagnosticOf } from './diagnostics.js';
import type { ValidatorInput } from './engine.js';
import { withoutStandIns } from './made-up-values.js';
import { passesOf } from './passes.js';
import { startChild } from './process.js';
import { withoutPassedSecrets, writtenSecrets } from './secrets.js';

type Schemas = ProviderOptions['schemas'];

export interface Subject {
  readonly view: StackView;
  readonly options: CheckOptions;
  readonly scenarios: Scenarios;
  readonly uses: readonly NameUse[];
  readonly standIns: StandIns;
  readonly expanded: Expanded;
  /** The values of the template as it is written, and as it is expanded. */
  readonly typed: readonly TypedValue[];
  readonly evaluatedTyped: readonly TypedValue[];
}

/** What AWS's validator says of the expanded template, not yet graded. If it fails, a warning says what went unchecked. */
export async function askValidator(subject: Subject, schemas: Schemas, onMiss?: () => void): Promise<Diagnostic[]> {
  const { view, scenarios } = subject;
  const engine = engineConfig(schemas);
  const secrets = writtenSecrets(view);
  const { [REGION]: region, ...values } = scenarios.sent.values;
  const parameterOverrides = Object.fromEntries(Object.entries(values).filter(([, text]) => isKnown(text)));
  const options = { parameterOverrides, ...(region && { pseudoParameterOverrides: { region } }) };
  const found: Diagnostic[] = [];

  for (const [index, pass] of passesOf(subject).entries()) {
    const template = withPlainParameters(withoutPassedSecrets(pass.template, view), subject.options);
    const output = await cachedOutput({ engine, template: JSON.stringify(template), options }, { secrets, onMiss });
    if ('failure' in output) {
      const file = [...schemasByType(schemas)].find(([type]) => output.reason.includes(String(type)))?.[1].file;
      if (output.failure === 'run' || file === undefined) return [...found, unchecked(view, output.reason, index > 0)];
      const message = `the validator cannot use this resource type schema: ${output.reason}`;
      throw new SparkleError({ message, place: { file } });
    }
    const diagnostics = output.diagnostics
      .map((each) => diagnosticOf(each, template))
      .map((each) => ({ ...each, path: pass.originalPath(each.path) }));
    found.push(
      ...diagnostics.flatMap(
        (each) => (pass.isNew(each.path) && withoutStandIns(each, pass.filled, subject.standIns)) || [],
      ),
    );
  }
  return found;
}

export function startValidator(schemas: Schemas): void {
  startChild(engineConfig(schemas));
}

function engineConfig(schemas: Schemas): ValidatorInput['engine'] {
  const additionalSchemas = [...schemasByType(schemas).values()].map(({ schema }) => ({
    schema: JSON.stringify(schema),
  }));
  return { schemaValidatorConfig: { additionalSchemas } };
}

/** Of two schemas for one type the later wins, as in the catalog. */
function schemasByType(schemas: Schemas): Map<unknown, Schemas[number]> {
  return new Map(schemas.filter(({ schema }) => 'typeName' in schema).map((each) => [each.schema.typeName, each]));
}

function unchecked({ stack }: StackView, reason: string, onlyBranches: boolean): Diagnostic {
  const what = onlyBranches ? 'some branches of Fn::If' : 'the properties of its resources, and its structure,';
  const message = `AWS's validator failed on the template '${stack.template}', so ${what} went unchecked: ${reason}`;
  return warning(
    'unchecked',
    [],
    message,
    'references, cycles and policies were checked; CloudFormation checks the rest',
  );
}

/**
 * The validator would try every combination of allowed values, and its patterns are not Java's, so it is given
 * neither. Nor is it given a default that another value replaces.
 */
function withPlainParameters(template: JsonMap, { parameters = {} }: CheckOptions): JsonMap {
  if (!isMap(template.Parameters)) return template;
  const Parameters = mapValues(template.Parameters, (declaration, name) => {
    if (!isMap(declaration)) return declaration;
    const { AllowedValues: _values, AllowedPattern: _pattern, Default, ...rest } = declaration;
    return Default === undefined || own(parameters, name) !== undefined ? rest : { ...rest, Default };
  });
  return { ...template, Parameters };
}
