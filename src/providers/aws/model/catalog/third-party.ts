import { SparkleError } from '../../../../support/errors.js';
import { asList, asMap, isMap, type Json, type JsonMap, own, put } from '../../../../support/values.js';
import type { ProviderOptions } from '../../../contract/provider.js';
import { asPolicy, isPolicyName, structsIn, tagsOf, unionOf } from './kinds.js';
import type { Kind, PropertySpec, ResourceSpec } from './spec.js';

/** Keys that no other kind of schema has. */
const OWN_KEYS = ['typeName', 'primaryIdentifier', 'readOnlyProperties', 'createOnlyProperties', 'handlers'];
const COMBINERS = ['allOf', 'anyOf', 'oneOf'];
const SCALARS: Readonly<Record<string, Kind>> = {
  string: 'string',
  integer: 'number',
  number: 'number',
  boolean: 'boolean',
};

type Fields = Record<string, PropertySpec>;

/** The specs of those schemas that are CloudFormation resource type schemas. Of two for one type, the later wins. */
export function readSchemas(schemas: ProviderOptions['schemas']): Map<string, ResourceSpec> {
  const specs = schemas
    .filter(({ schema }) => OWN_KEYS.some((key) => key in schema))
    .map(({ file, schema }) => new SchemaReader(file, schema).spec());
  return new Map(specs.map((spec) => [spec.type, spec]));
}

function unescapeStep(step: string): string {
  return step.replaceAll('~1', '/').replaceAll('~0', '~');
}

class SchemaReader {
  private readonly structs: Record<string, Fields> = {};
  private readonly structNames = new Map<JsonMap, string>();
  /** The schemas that are being read, since the nearest structure around them. */
  private reading = new Set<JsonMap>();

  constructor(
    private readonly file: string,
    private readonly schema: JsonMap,
  ) {}

  spec(): ResourceSpec {
    const { typeName: type, tagging } = this.schema;
    if (typeof type !== 'string' || !/^[A-Za-z0-9]+(::[A-Za-z0-9]+){2}(::MODULE)?$/.test(type)) {
      this.fail(`its typeName is ${JSON.stringify(type) ?? 'missing'}`, 'write it as Organization::Service::Resource');
    }
    if (!isMap(this.schema.properties)) this.fail(`${type} has no 'properties'`, 'give it an object of that name');
    const properties = this.fields(this.schema, '');

    const attributes: Record<string, Kind> = {};
    const readOnly = this.paths('readOnlyProperties').filter((path) => !path.includes('*'));
    for (const path of readOnly) {
      this.visit(properties, path, (held) => {
        put(attributes, path.join('.'), held.kind);
        return held;
      });
    }
    for (const [name, ...rest] of readOnly) if (name !== undefined && rest.length === 0) delete properties[name];
    for (const path of this.paths('conditionalCreateOnlyProperties'))
      this.visit(properties, path, (held) => ({ ...held, replaces: 'maybe' }));
    for (const path of this.paths('createOnlyProperties'))
      this.visit(properties, path, (held) => ({ ...held, replaces: 'yes' }));

    const { taggable, tagProperty } = asMap(tagging);
    const tagName = typeof tagProperty === 'string' ? tagProperty.replace(/^#?\/properties\//, '') : 'Tags';
    const tags = taggable === false ? undefined : tagsOf(tagName, properties, this.structs);
    const identifier = this.paths('primaryIdentifier').map((path) => path.join('.'));
    return {
      type,
      properties,
      structs: this.structs,
      attributes,
      ...(tags && { tags }),
      ...(identifier.length > 0 && { identifier }),
    };
  }

  private fail(fault: string, hint: string): never {
    throw new SparkleError({
      message: `cannot use this resource type schema: ${fault}`,
      place: { file: this.file },
      hint,
    });
  }

  /** A list of pointers such as `/properties/Endpoint/Address`, as keys. */
  private paths(list: string): string[][] {
    return asList(this.schema[list]).map((pointer) => {
      if (typeof pointer !== 'string' || !/^#?\/properties\//.test(pointer)) {
        this.fail(`${list} holds ${JSON.stringify(pointer)}`, 'write each entry as /properties/Name');
      }
      return pointer.split('/').slice(2).map(unescapeStep);
    });
  }

  /** Replaces the property at a path with what `change` gives. */
  private visit(
    fields: Fields | undefined,
    path: readonly string[],
    change: (held: PropertySpec) => PropertySpec,
  ): void {
    const [name, ...rest] = path.filter((step) => step !== '*');
    const held = fields && name !== undefined ? own(fields, name) : undefined;
    if (fields === undefined || name === undefined || held === undefined) return;
    if (rest.length === 0) put(fields, name, change(held));
    else for (const struct of structsIn(held.kind)) this.visit(own(this.structs, struct), rest, change);
  }

  /** What a `$ref` leads to. One into another file is not followed, and counts as free-form. */
  private resolve(node: Json | undefined): JsonMap {
    const seen = new Set<string>();
    let current = asMap(node);
    while (typeof current.$ref === 'string' && current.$ref.startsWith('#')) {
      const pointer = current.$ref;
      if (seen.has(pointer)) this.fail(`the $ref '${pointer}' leads back to itself`, 'point it at a definition');
      seen.add(pointer);
      let target: Json | undefined = this.schema;
      for (const step of pointer.split('/').slice(1).map(unescapeStep)) {
        target = Array.isArray(target) ? target[Number(step)] : own(asMap(target), step);
      }
      if (target === undefined)
        this.fail(`the $ref '${pointer}' leads nowhere`, 'add that definition, or mend the name');
      current = asMap(target);
    }
    return current;
  }

  /** A schema and all those that it combines. */
  private branches(node: JsonMap, found: Set<JsonMap> = new Set()): JsonMap[] {
    if (!found.has(node)) {
      found.add(node);
      for (const key of COMBINERS) for (const branch of asList(node[key])) this.branches(this.resolve(branch), found);
    }
    return [...found];
  }

  private fields(node: JsonMap, owner: string): Fields {
    const fields: Fields = {};
    for (const branch of this.branches(node)) {
      for (const [name, schema] of Object.entries(asMap(branch.properties))) {
        const earlier = own(fields, name);
        // A branch often names a property only to constrain it, and says nothing of its kind.
        const found = this.kind(schema, owner + name);
        if (earlier !== undefined && found === 'json') continue;
        const kind = unionOf([...(earlier ? [earlier.kind] : []), isPolicyName(name) ? asPolicy(found) : found]);
        put(fields, name, asList(node.required).includes(name) ? { kind, required: true } : { kind });
      }
    }
    return fields;
  }

  private kind(schema: Json | undefined, suggested: string): Kind {
    const node = this.resolve(schema);
    const known = this.structNames.get(node);
    if (this.reading.has(node)) return 'json';
    const { $ref } = asMap(schema);
    const name = typeof $ref === 'string' ? ($ref.split('/').at(-1) as string) : suggested;

    this.reading.add(node);
    const branches = this.branches(node);
    const hasFields = branches.some((branch) => Object.keys(asMap(branch.properties)).length > 0);
    const kinds: Kind[] = hasFields ? [{ struct: known ?? this.struct(node, name) }] : [];
    for (const branch of branches) {
      const literals = [...asList(branch.enum), ...asList(branch.const)].map((value) => typeof value);
      const implied = branch.items ? ['array'] : branch.patternProperties ? ['object'] : literals;
      for (const type of branch.type === undefined ? implied : asList(branch.type)) {
        if (type === 'array') kinds.push({ list: this.kind(branch.items, name) });
        else if (type === 'object') kinds.push(...(hasFields ? [] : [this.openKind(branch, name)]));
        else kinds.push(...asList(own(SCALARS, String(type))));
      }
    }
    this.reading.delete(node);
    return unionOf(kinds);
  }

  /** An object without named properties is a map, if the schema says what it holds. */
  private openKind(node: JsonMap, name: string): Kind {
    const values = [...Object.values(asMap(node.patternProperties)), node.additionalProperties].filter((value) =>
      isMap(value),
    );
    return values.length === 0 ? 'json' : { map: unionOf(values.map((value) => this.kind(value, name))) };
  }

  private struct(node: JsonMap, wanted: string): string {
    let name = wanted;
    for (let count = 2; name in this.structs; count++) name = `${wanted}${count}`;
    this.structNames.set(node, name);
    // The name is taken before the fields are read, since they may lead back here.
    this.structs[name] = {};
    const outer = this.reading;
    this.reading = new Set();
    this.structs[name] = this.fields(node, name);
    this.reading = outer;
    return name;
  }
}
