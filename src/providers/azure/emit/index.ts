import { problemAt } from '../../../dsl/origin.js';
import type { Value, ValueMap } from '../../../dsl/values/value.js';
import { suggest } from '../../../support/names.js';
import { asMap, isMap, type Json, type JsonMap, mapValues, own, put, withKeysFirst } from '../../../support/values.js';
import type { EmitContext } from '../../contract/provider.js';
import type { Emitted, Stack } from '../../contract/templates.js';
import { NEUTRAL_TYPE_NAMES } from '../../neutral/parameters.js';
import { isExpression } from '../model/expression/index.js';
import { templateFiles } from '../model/files.js';
import { BESIDE, CONTENT_VERSION, field, isDeployment, SCHEMA, targetScope } from '../model/keys.js';
import { writeLongIntegers } from '../model/long-integers.js';
import { armType, isSecureType, nativeParameter, nativeType } from '../model/parameters.js';
import { ValueTypes } from '../model/value-types.js';
import { deploymentNames, embedChild, withLocation, wrapParameters } from './deployments.js';
import { checkLimits } from './limits.js';
import { below, isVerbatim, type Needs, noNeeds, type Site } from './position.js';
import { ResourceEmitter } from './resources.js';
import { ValueEmitter } from './values.js';

const SECTIONS =
  '$schema languageVersion contentVersion apiProfile metadata definitions parameters variables functions resources outputs'.split(
    ' ',
  );

export function emit(root: Stack, context: EmitContext): Emitted {
  const emitter = new TemplateEmitter(root, context, deploymentNames(root));
  const document = emitter.document();
  return {
    document,
    logical: isMap(root.body.resources) ? { ...document, resources: emitter.byName } : document,
    finishText: writeLongIntegers,
    get files(): Record<string, string> {
      return templateFiles(root.template, document);
    },
  };
}

/** Emits one template with its children. What is verbatim is neither completed nor converted. */
class TemplateEmitter {
  /** The emitted resources by logical name. */
  readonly byName: JsonMap = {};
  private readonly template: JsonMap = {};
  private readonly variables = new Map<string, Needs>();
  private readonly types = new ValueTypes(this.template);
  private readonly values: ValueEmitter;
  private readonly resources: ResourceEmitter;

  constructor(
    private readonly stack: Stack,
    private readonly context: EmitContext,
    private readonly names: ReadonlyMap<Stack, string>,
  ) {
    this.values = new ValueEmitter(stack, context, names);
    this.resources = new ResourceEmitter(this.values, this.variables);
  }

  document(): JsonMap {
    const { stack, template } = this;
    const isWhole = Object.hasOwn(stack.body, '$schema') && isVerbatim(stack, ['$schema']);
    const needsVersion = this.values.references.symbolic && field(stack.body, 'languageVersion') === undefined;
    const body = {
      ...(!isWhole && { $schema: SCHEMA, contentVersion: CONTENT_VERSION, resources: {} }),
      ...(needsVersion && { languageVersion: '2.0' }),
      ...stack.body,
    };
    // In this order, since each section's types and dependencies are read from those before it.
    const order = [...SECTIONS.filter((key) => Object.hasOwn(body, key)), ...Object.keys(body)];
    for (const key of new Set(order)) put(template, key, this.section(key, own<Value>(body, key) as Value));

    if (Object.hasOwn(template, 'description') && !isVerbatim(stack, ['description'])) {
      template.metadata = { ...asMap(template.metadata), description: template.description as Json };
      delete template.description;
    }
    this.warnOfSecureOutputs();
    this.warnOfListedSecrets();
    checkLimits(template, this.byName, stack, this.context);
    return withKeysFirst(template, isWhole ? Object.keys(body) : SECTIONS);
  }

  private section(key: string, value: Value): Json {
    const site: Site = { at: [key], foreign: key === 'functions' };
    if (!isMap(value)) return this.values.value(value, site);
    switch (key) {
      case 'parameters':
        return mapValues(value, (item, name) => this.parameter(item, name, below(site, name)));
      case 'variables':
        return mapValues(value, (item, name) => {
          const needs = noNeeds();
          this.variables.set(name, needs);
          return this.values.entry(item, name, { ...site, needs });
        });
      case 'resources':
        return this.resourceSection(value);
      case 'outputs':
        return mapValues(value, (item, name) => this.output(item, name, below(site, name)));
      default:
        return this.values.value(value, site);
    }
  }

  private parameter(value: Value, name: string, site: Site): Json {
    const verbatim = (...keys: string[]): boolean => isVerbatim(this.stack, [...site.at, ...keys]);
    if (!isMap(value)) return this.bare(value, site, `the parameter ${name}`, `t.parameters.${name}.default`);
    if (Object.keys(value).length === 0 && verbatim()) return {};
    const declaration = this.values.map(nativeParameter(value, verbatim), site);
    const { type, defaultValue } = declaration;
    const warn = (message: string, hint?: string): void =>
      this.context.warn(problemAt(this.stack.originOf(site.at), `the parameter ${name} ${message}`, hint));
    if (typeof type === 'string' && !armType(type) && !verbatim('type')) {
      warn(`has the unknown type '${type}'`, suggest(type, [...NEUTRAL_TYPE_NAMES, 'securestring', 'secureObject']));
    } else if (type === 'int' && typeof defaultValue === 'number' && !Number.isInteger(defaultValue)) {
      warn(`has the default ${defaultValue}, but ARM's numbers are whole`, 'make it text, and read it with t.fn.json');
    }
    return declaration;
  }

  private resourceSection(section: ValueMap): Json {
    const { byName, stack } = this;
    for (const [id, value] of Object.entries(section)) put(byName, id, this.resources.resource(id, value));
    for (const [id, child] of stack.children) {
      embedChild(asMap(own(byName, id)), new TemplateEmitter(child, this.context, this.names).document());
    }
    for (const [id, resource] of Object.entries(byName)) {
      const isOurs =
        stack.children.has(id) || (isDeployment(resource) && !isVerbatim(stack, ['resources', id, 'type']));
      if (isOurs)
        put(byName, id, withKeysFirst(withLocation(asMap(resource), targetScope(stack.body)), ['type', ...BESIDE]));
    }
    this.template.resources = this.values.references.symbolic ? byName : Object.values(byName);
    for (const id of stack.children.keys()) wrapParameters(asMap(own(byName, id)), this.types);
    return this.template.resources;
  }

  private warnOfSecureOutputs(): void {
    for (const { id, output, at } of this.values.references.outputsRead) {
      if (!isSecureType(field(own(this.byName, id), 'properties', 'template', 'outputs', output, 'type'))) continue;
      const message = `the output ${output} of ${id} is secure, and ARM lets no other template read it`;
      this.context.warn(problemAt(this.stack.originOf(at), message, 'hand the secret down as a parameter instead'));
    }
  }

  private warnOfListedSecrets(): void {
    // Most templates list nothing, and need not be evaluated.
    if (!/\blist\w*\(/i.test(JSON.stringify(field(this.template, 'outputs') ?? null))) return;
    this.context.checkLater?.(async () => {
      const { exposedSecrets } = await import('../model/exposed-secrets.js');
      for (const { name, action, message, hint } of exposedSecrets(this.template)) {
        if (action) this.context.warn(problemAt(this.stack.originOf(['outputs', name, 'value']), message, hint));
      }
    });
  }

  private output(value: Value, name: string, site: Site): Json {
    if (!isMap(value)) return this.bare(value, site, `the output ${name}`, `t.outputs.${name}.value`);
    const isLoose = (key: string): boolean => Object.hasOwn(value, key) && !isVerbatim(this.stack, [...site.at, key]);
    const inner: Site = field(value, 'copy') === undefined ? site : { ...site, loop: true };
    const output = mapValues(value, (item, key) =>
      key === 'condition' ? this.resources.condition(item, below(site, key)) : this.values.entry(item, key, inner),
    );
    if (isLoose('description')) {
      output.metadata = { ...asMap(output.metadata), description: output.description as Json };
      delete output.description;
    }
    if (isLoose('type')) output.type = nativeType(output.type as Json) as Json;
    if (field(output, 'type') !== undefined || output.$ref !== undefined || !Object.keys(value).some(isLoose))
      return output;

    const { type = 'string', secure } = this.types.of(output.copy ? [output.copy] : output.value) ?? {};
    // ARM has no type for fractions.
    if (typeof output.value === 'number' && type === 'string') output.value = String(output.value);
    if (isExpression(output.value)) output.value = this.types.convert(output.value, type);
    if (!secure) return { type, ...output };
    if (type === 'string' || type === 'object')
      return { type: type === 'string' ? 'securestring' : 'secureObject', ...output };
    if (type === 'array') {
      const message = `the output ${name} is a list that holds a secret, and ARM keeps and shows it as plain text`;
      this.context.warn(problemAt(this.stack.originOf(site.at), message, 'put it in an object, or join it into text'));
    }
    return { type, ...output };
  }

  private bare(value: Value, site: Site, what: string, remedy: string): Json {
    if (!this.stack.isExact(site.at)) {
      this.context.error(
        problemAt(this.stack.originOf(site.at), `${what} was given a bare value`, `write ${remedy} = …`),
      );
    }
    return this.values.value(value, site);
  }
}
