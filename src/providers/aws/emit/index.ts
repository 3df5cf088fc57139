import { problemAt } from '../../../dsl/origin.js';
import { Expression } from '../../../dsl/values/expression.js';
import type { Value, ValueMap } from '../../../dsl/values/value.js';
import { Hints, suggest } from '../../../support/names.js';
import {
  asList,
  asMap,
  isMap,
  type Json,
  type JsonMap,
  mapValues,
  own,
  put,
  withKeysFirst,
} from '../../../support/values.js';
import type { EmitContext } from '../../contract/provider.js';
import type { Emitted, Stack } from '../../contract/templates.js';
import type { Catalog } from '../model/catalog/spec.js';
import { deployableFiles } from '../model/files.js';
import { LANGUAGE_EXTENSIONS, SECTIONS, STACK_TYPE } from '../model/keys.js';
import { hoistLoops } from '../model/loops.js';
import { nativeParameter } from '../model/parameters.js';
import { policyDocument, policyStatements } from '../model/stack-policy.js';
import { checkKeptNames, followInText } from './kept-names.js';
import { checkLimits } from './limits.js';
import { References } from './references.js';
import { joinedIfList, scalarAsText } from './stack-boundary.js';
import { ValueEmitter } from './values.js';

export function emit(root: Stack, context: EmitContext, catalog: Catalog): Emitted {
  const stackPolicies: JsonMap = {};

  function emitStack(stack: Stack): JsonMap {
    const emitter = new TemplateEmitter(stack, catalog, context);
    const template = emitter.template();
    checkLimits(template, stack, context);
    checkKeptNames(stack, context);
    if (emitter.statements.length > 0) put(stackPolicies, stack.path.join('/'), policyDocument(emitter.statements));
    for (const [id, child] of stack.children) {
      const resource = asMap(own(asMap(template.Resources), id));
      if (asMap(resource.Properties).TemplateURL !== undefined) {
        const origin = stack.originOf(['Resources', id, 'Properties', 'TemplateURL']);
        const message = `the stack ${id} nests the template '${child.template}', which would replace this TemplateURL`;
        context.error(problemAt(origin, message, 'keep one: t.nest, or a t.resource with the URL'));
      }
      resource.Properties = { ...asMap(resource.Properties), Stack: emitStack(child) };
    }
    return template;
  }

  const document = emitStack(root);
  let files: Record<string, string> | undefined;
  return {
    document,
    logical: document,
    settings: Object.keys(stackPolicies).length > 0 ? { stackPolicies } : undefined,
    get files(): Record<string, string> {
      files ??= deployableFiles(root.template, document);
      return files;
    },
  };
}

/** Emits one template, less its children. What was written as typed is neither completed nor converted. */
class TemplateEmitter {
  readonly statements: JsonMap[] = [];
  private readonly at: string[] = [];
  private readonly hints = new Hints();
  private readonly references: References;
  private readonly values: ValueEmitter;

  constructor(
    private readonly stack: Stack,
    catalog: Catalog,
    private readonly context: EmitContext,
  ) {
    const body = hoistLoops(stack.body);
    this.references = new References(stack, body, catalog, context, this.at);
    this.values = new ValueEmitter(this.references, this.at);
  }

  template(): JsonMap {
    const entries: Record<string, (value: Value, name: string) => Json> = {
      Parameters: (value, name) => this.parameter(value, name),
      Resources: (value, id) => this.resource(value, id),
      Outputs: (value, name) => this.output(value, name),
    };
    const template = this.values.map(this.references.body, (section, key) => {
      const entry = own(entries, key);
      return entry && isMap(section) ? this.values.map(section, entry) : this.values.value(section);
    });
    followInText(template, this.stack, this.references.derived);
    const transforms = asList(template.Transform);
    if (this.values.needsExtensions && !transforms.includes(LANGUAGE_EXTENSIONS)) {
      template.Transform = transforms.length === 0 ? LANGUAGE_EXTENSIONS : [LANGUAGE_EXTENSIONS, ...transforms];
    }
    return withKeysFirst(template, SECTIONS);
  }

  private parameter(value: Value, name: string): Json {
    if (!isMap(value)) return this.bare(value, `the parameter ${name}`, `write t.parameters.${name}.default = …`);
    const { StackUnique: _, ...asTyped } = value;
    return this.values.value(this.isExact() ? asTyped : nativeParameter(value));
  }

  private resource(value: Value, id: string): Json {
    if (!isMap(value)) {
      if (value instanceof Expression) return this.values.value(value);
      return this.bare(
        value,
        `the resource ${id}`,
        `declare it with t.resource, or remove it with delete t.resources.${id}`,
      );
    }
    const policy = value.Policy;
    const hasPolicy = policy !== undefined && !this.isExact('Policy');
    if (hasPolicy) this.statements.push(...policyStatements(id, policy, this.stack, this.context));
    if (value.Type === undefined && !this.isExact()) this.warnOfNoType(id);

    const resource = this.values.map(hasPolicy ? withoutPolicy(value) : value, (item, key) => {
      if (key === 'Condition') return this.values.conditionName(item, this.references.usage());
      if (key === 'DependsOn') return this.dependencies(item);
      const isPolicy = key === 'DeletionPolicy' || key === 'UpdateReplacePolicy';
      if (isPolicy && item instanceof Expression && item.term.kind !== 'native') this.values.needsExtensions = true;
      return this.values.value(item);
    });
    const properties = asMap(resource.Properties);
    if (
      value.Type === STACK_TYPE &&
      isMap(properties.Parameters) &&
      (this.stack.children.has(id) || !this.isExact('Properties'))
    ) {
      properties.Parameters = mapValues(properties.Parameters, (item) =>
        scalarAsText(joinedIfList(item, this.references)),
      );
    }
    return Object.keys(resource)[0] === 'Type' ? resource : withKeysFirst(resource, ['Type']);
  }

  private dependencies(value: Value): Json {
    if (Array.isArray(value))
      return value.map((item, index) => this.values.below(String(index), () => this.dependencies(item)));
    if (typeof value === 'string') return this.references.name({ name: value }, ['Resources'], this.references.usage());
    if (value instanceof Expression && value.term.kind === 'ref') {
      return this.references.name(value.term.target, ['Resources'], this.references.usage());
    }
    if (isMap(value) && !this.isExact())
      this.refuse('dependsOn takes the names of resources', 'write t.dependsOn(resource, other)');
    return this.values.value(value);
  }

  private output(value: Value, name: string): Json {
    if (!isMap(value)) return this.bare(value, `the output ${name}`, `write t.outputs.${name}.value = …`);
    return this.values.map(value, (item, key) => {
      if (key === 'Condition') return this.values.conditionName(item, this.references.usage());
      const emitted = this.values.value(item);
      return key === 'Value' && !this.isExact() ? joinedIfList(emitted, this.references) : emitted;
    });
  }

  private bare(value: Value, what: string, hint: string): Json {
    if (!this.isExact()) this.refuse(`${what} was given a bare value`, hint);
    return this.values.value(value);
  }

  /** Most often a later layer has misspelt the name of a resource. */
  private warnOfNoType(id: string): void {
    const hint = this.hints.for(id, () => {
      const others = Object.keys(asMap(this.stack.body.Resources)).filter((name) => this.references.typeOf(name));
      return suggest(id, others) ?? 'set its type, or declare it with t.resource or t.dynamic';
    });
    this.context.warn(problemAt(this.stack.originOf(this.at), `the resource ${id} has no type`, hint));
  }

  private refuse(message: string, hint: string): void {
    this.context.error(problemAt(this.stack.originOf(this.at), message, hint));
  }

  private isExact(...below: string[]): boolean {
    return this.stack.isExact([...this.at, ...below]);
  }
}

function withoutPolicy({ Policy: _, ...rest }: ValueMap): ValueMap {
  return rest;
}
