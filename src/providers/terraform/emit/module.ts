import { Expression } from '../../../dsl/values/expression.js';
import type { Value, ValueMap } from '../../../dsl/values/value.js';
import { dig, isMap, type Json, type JsonMap, mapValues, own, type Path } from '../../../support/values.js';
import type { EmitContext } from '../../contract/provider.js';
import type { Stack } from '../../contract/templates.js';
import { withoutOwnMetadata } from '../../shared/own-metadata.js';
import { isTrue } from '../model/parameters.js';
import type { Catalog } from '../model/schema.js';
import { isIdentifier, MODULE } from '../model/syntax.js';
import { eachBlock, emitArguments, emitDependencies } from './blocks.js';
import { keptAddress } from './declarations.js';
import { handedValues } from './nesting.js';
import type { References } from './references.js';
import { ValueEmitter } from './values.js';
import { emitVariable } from './variables.js';

type Emit = (body: ValueMap, at: Path) => Json;

const USE_COUNT =
  'to make a resource optional, give it count: t.fn.if(condition, 1, 0); t.locals can name the condition';

/** The sections of other providers' templates, with what to write instead. */
const FOREIGN_SECTIONS: Readonly<Record<string, string>> = {
  conditions: USE_COUNT,
  mappings: 'put the map in t.locals, and read it with t.fn.lookup',
  rules: 'give the parameter a validation: { condition, errorMessage }',
};

/** One stack as a Terraform module. */
export class Module {
  readonly children: ReadonlyMap<string, Module>;
  readonly references: References;
  readonly values: ValueEmitter;
  /** Values in Terraform's syntax, at the paths where they were written. */
  readonly logical: JsonMap;

  constructor(
    readonly stack: Stack,
    readonly context: EmitContext,
    readonly catalog: Catalog,
    readonly parent?: Module,
  ) {
    this.values = new ValueEmitter(stack, context, catalog);
    this.references = this.values.references;
    this.logical = mapValues(withoutOwnMetadata(stack.body), (content, key) => this.section(key, content));
    this.children = new Map(
      [...stack.children].map(([name, child]) => [name, new Module(child, context, catalog, this)]),
    );
  }

  private section(section: string, content: Value): Json {
    const { values } = this;
    const at = [section];
    const instead = own(FOREIGN_SECTIONS, section.toLowerCase());
    if (instead) return values.refuse(at, `Terraform has no ${section.toLowerCase()}`, instead);
    const literalAt =
      (keys: RegExp): Emit =>
      (body, path) =>
        mapValues(body, (value, key) => {
          if (!keys.test(key)) return values.template(value, [...path, key]);
          if (key === 'to' && typeof value === 'string') return keptAddress(this.stack, value);
          const isAddress = value instanceof Expression && /^(to|from)$/.test(key);
          return isAddress ? values.address(value, [...path, key]) : values.literal(value, [...path, key]);
        });
    switch (section) {
      case 'parameters':
        return this.named(content, at, (body, path) => emitVariable(values, body, path));
      case 'resources':
        return this.named(content, at, (body, path) => this.resource(withoutOwnMetadata(body), path));
      case 'outputs':
        return this.named(content, at, (body, path) => this.output(body, path));
      case 'module':
        return this.named(content, at, (body, path) => emitArguments(values, MODULE, body, path));
      case 'data':
      case 'ephemeral':
        return this.named(content, at, (blocks, ofType) =>
          this.named(blocks, ofType, (body, path) =>
            emitArguments(values, ofType.join('.'), withoutOwnMetadata(body), path),
          ),
        );
      case 'locals':
        return this.byName(content, at, (value, path) => values.template(value, path));
      case 'provider':
        return this.byName(content, at, (blocks, path) => eachBlock(blocks, path, literalAt(/^(alias|version)$/)));
      case 'import':
      case 'moved':
      case 'removed':
        return eachBlock(content, at, literalAt(/^(to|from|provider)$/));
      case 'terraform':
        return eachBlock(content, at, (body, path) =>
          mapValues(body, (value, key) =>
            key === 'encryption'
              ? values.template(value, [...path, key])
              : values.literal(value, [...path, key], key === 'backend'),
          ),
        );
      default:
        return section === 'description' ? values.literal(content, at) : values.template(content, at);
    }
  }

  private byName(content: Value, at: Path, emit: (value: Value, at: Path) => Json): Json {
    if (!isMap(content))
      return this.values.refuse(at, `${at.join('.')} is a map by name`, `write t.${at.join('.')}.name = …`);
    return mapValues(content, (value, name) => {
      const hint = "a name holds letters, digits, '_' and '-', and starts with a letter or '_'";
      if (!isIdentifier(name)) this.values.refuse([...at, name], `Terraform does not allow the name '${name}'`, hint);
      return emit(value, [...at, name]);
    });
  }

  private named(content: Value, at: Path, emit: Emit): Json {
    return this.byName(content, at, (body, path) => {
      if (isMap(body)) return emit(body, path);
      const key = { parameters: 'default', outputs: 'value', resources: 'type' }[at[0] as string] ?? 'name';
      return this.values.refuse(
        path,
        `${path.join('.')} was given a bare value`,
        `write t.${path.join('.')} = { ${key}: … }`,
      );
    });
  }

  private resource({ type, properties = {}, ...rest }: ValueMap, at: Path): Json {
    const name = at[1] as string;
    if (typeof type !== 'string' || !isIdentifier(type.replace(/^(data|ephemeral)\./, ''))) {
      const hint = `write t.resource('${name}', 'google_pubsub_topic', { … }), with a type of a Terraform provider`;
      return this.values.refuse([...at, 'type'], `the resource ${name} has no type that Terraform could know`, hint);
    }
    if (!isMap(properties)) {
      return this.values.refuse(
        [...at, 'properties'],
        `the properties of ${name} must be an object`,
        'set each argument by its name',
      );
    }
    if (/^(module$|data\.|ephemeral\.)/.test(type) && dig(this.stack.body, [...type.split('.'), name]) !== undefined) {
      this.values.refuse(at, `${type}.${name} is declared twice`, `give t.${type}.${name} another name`);
    }
    for (const key of Object.keys(rest).filter((each) => each !== 'depends_on' && Object.hasOwn(properties, each))) {
      this.values.refuse(
        [...at, key],
        `${key} is set both on ${name} and in its properties`,
        'keep to one of the two places',
      );
    }
    const child = this.stack.children.get(name);
    if (child && rest.source !== undefined)
      this.values.refuse([...at, 'source'], `the source of ${name} is the template that it nests`, 'remove it');
    const handed = child ? handedValues(properties, this.stack, child) : properties;
    return {
      type,
      properties: emitArguments(this.values, type, handed, [...at, 'properties']),
      ...emitArguments(this.values, type, rest, at),
    };
  }

  private output({ noEcho, ...declaration }: ValueMap, at: Path): Json {
    const emitted = mapValues(declaration, (value, key) => {
      if (key === 'depends_on') return emitDependencies(this.values, value, [...at, key]);
      if (key === 'condition')
        return this.values.refuse(
          [...at, key],
          'an output cannot have a condition',
          'give it the value t.fn.if(condition, value, null)',
        );
      return this.values[key === 'value' || key === 'precondition' ? 'template' : 'literal'](value, [...at, key]);
    });
    return isTrue(noEcho) ? { ...emitted, sensitive: true } : emitted;
  }
}
