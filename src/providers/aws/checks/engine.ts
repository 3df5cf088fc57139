import type { Engine, EngineConfig, ValidateConfig } from '@aws/cloudformation-validate';
import type { Diagnostic } from '../../../support/errors.js';
import { messageOf, SparkleError } from '../../../support/errors.js';
import { asMap, type JsonMap, mapValues } from '../../../support/values.js';
import type { PolicyFile, StackView } from '../../contract/checks.js';
import type { ProviderOptions } from '../../contract/provider.js';
import { diagnosticOf } from './diagnostics.js';

type Library = typeof import('@aws/cloudformation-validate');
type Run = (view: StackView, config: ValidateConfig) => Diagnostic[];

/** A child has no address until it is uploaded. */
const CHILD_URL = 'https://templates.s3.amazonaws.com/child.json';

/** An engine takes seconds to make and milliseconds to use, so the last of each purpose is kept. */
const kept = new Map<string, { readonly key: string; readonly engine: Engine }>();

/** AWS's own rules and schemas, with those of third parties. */
export async function builtInRules(
  schemas: ProviderOptions['schemas'],
): Promise<(view: StackView, region?: string) => Diagnostic[]> {
  // Of two schemas for one type the later wins, as in the catalog.
  const byType = new Map(schemas.filter(({ schema }) => 'typeName' in schema).map((it) => [it.schema.typeName, it]));
  const additionalSchemas = [...byType.values()].map(({ schema }) => ({ schema: JSON.stringify(schema) }));
  const run = await start('built-in', { schemaValidatorConfig: { additionalSchemas } }, (reason) => {
    const file = [...byType].find(([type]) => reason.includes(String(type)))?.[1].file;
    return new SparkleError({
      message: `the validator cannot ${file ? 'use this resource type schema' : 'start'}: ${reason}`,
      place: file === undefined ? undefined : { file },
    });
  });
  return (view, region) => run(view, region ? { pseudoParameterOverrides: { region } } : {});
}

export async function guardRules(files: readonly PolicyFile[]): Promise<(view: StackView) => Diagnostic[]> {
  const rules = files.map(({ file, text }) => ({ name: file, content: text }));
  const run = await start('guard', { guardRules: rules }, (reason) => {
    const file = files.find((item) => reason.includes(`'${item.file}'`))?.file;
    const [, line, column, cause] = /at line (\d+) at column (\d+), when handling (.*?), fragment/s.exec(reason) ?? [];
    const position = line === undefined ? {} : { line: Number(line), column: Number(column) };
    return new SparkleError({
      message: `cannot read this Guard file: ${cause === undefined ? reason : cause || 'a syntax error'}`,
      place: file === undefined ? undefined : { file, ...position },
    });
  });
  return (view) => run(view, { disableBuiltinRules: true });
}

async function start(purpose: string, config: EngineConfig, refusal: (reason: string) => SparkleError): Promise<Run> {
  const library: Library = await import('@aws/cloudformation-validate');
  const key = JSON.stringify(config);
  function engine(): Engine {
    const known = kept.get(purpose);
    if (known?.key === key) return known.engine;
    kept.delete(purpose);
    known?.engine.free();
    try {
      const made = new library.CelEngine(config);
      kept.set(purpose, { key, engine: made });
      return made;
    } catch (error) {
      throw refusal(messageOf(error));
    }
  }
  engine();

  return (view, options) => {
    const content = new library.TemplateContent(JSON.stringify(deployable(view)));
    const current = engine();
    try {
      const { diagnostics } = current.validateTemplate(content, { ...options, severityLevel: 'WARN' });
      return diagnostics.map((diagnostic) => diagnosticOf(diagnostic, view));
    } catch (error) {
      // A trap ends the WebAssembly instance, and every engine in it.
      kept.clear();
      throw new SparkleError({
        message: `AWS's validator failed on the template '${view.stack.template}': ${messageOf(error)}`,
        hint: 'to deploy without it, add --no-validate',
      });
    }
  };
}

function deployable({ template, children }: StackView): JsonMap {
  if (children.size === 0) return template;
  const Resources = mapValues(asMap(template.Resources), (resource, id) =>
    children.has(id)
      ? { ...asMap(resource), Properties: { ...asMap(asMap(resource).Properties), TemplateURL: CHILD_URL } }
      : resource,
  );
  return { ...template, Resources };
}
