import { SparkleError } from '../../../support/errors.js';
import { asList, asMap, type Json, type JsonMap, own } from '../../../support/values.js';
import { render } from '../model/evaluator/render.js';
import { schemaFile } from '../model/names.js';
import { defaultsOf } from '../model/parameters.js';
import { schemaViolations } from '../model/schema.js';
import { fromYaml } from '../model/yaml.js';

/** A resource once Jinja has run. Its references are still text. */
export interface Expanded {
  readonly name: string;
  readonly type: string;
  /** For a template, these include its defaults. */
  readonly properties: JsonMap;
  /** Its other keys, such as `metadata`. */
  readonly rest: JsonMap;
  /** The resources and outputs of one rendered template. */
  readonly inner?: Expansion;
}

export interface Expansion {
  readonly resources: readonly Expanded[];
  readonly outputs: JsonMap;
}

/** Expands a configuration as the service does: checks each template's values, renders it, and reads the YAML. */
export function expand(config: JsonMap, files: Readonly<Record<string, string>>, env: JsonMap): Expansion {
  function contents(body: JsonMap, above: readonly string[]): Expansion {
    const outputs = asList(body.outputs ?? []).map((output) => [asMap(output).name, asMap(output).value ?? null]);
    const resources = asList(body.resources ?? []).map((item) => resource(item, above));
    return { resources, outputs: Object.fromEntries(outputs) };
  }

  function resource(item: Json, above: readonly string[]): Expanded {
    const { name, type = asMap(item).action, properties: given, ...rest } = asMap(item);
    const where = above.at(-1) ?? 'the configuration';
    if (typeof name !== 'string' || name === '') throw new SparkleError(`a resource in ${where} has no name`);
    if (typeof type !== 'string') throw new SparkleError(`the resource ${name} in ${where} has no type`);
    if (!/\.(?:jinja|py)$/.test(type)) return { name, type, properties: asMap(given), rest };

    const source = own(files, type);
    if (source === undefined)
      throw new SparkleError(`the resource ${name} needs the file ${type}, which is not imported`);
    if (above.includes(type)) throw new SparkleError(`${type} includes itself`);
    const schema = asMap(fromYaml(own(files, schemaFile(type)) ?? ''));
    const properties = { ...defaultsOf(schema), ...asMap(given) };
    const breaches = schemaViolations(schema, properties);
    if (breaches.length > 0) throw new SparkleError(breaches.map((breach) => ({ message: `${name}: ${breach}` })));
    const body = render(type, source, { properties, env: { ...env, name, type } });
    return { name, type, properties, rest, inner: contents(body, [...above, type]) };
  }

  return contents(config, []);
}
