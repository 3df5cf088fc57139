import { asList, asMap, isMap, type Json, type JsonMap } from '../../../support/values.js';
import type { Verbatim } from '../../contract/importer.js';
import { assignment, builder, type Code, call, fn, helper, literal, member, raw, use } from '../../neutral/code.js';
import { anything, argumentAt, below, isFilledMap, type Position, rootPosition } from '../../shared/code-writer.js';
import { createDialect } from '../dialect/index.js';
import type { Catalog } from '../model/catalog/spec.js';
import { camelName } from '../model/catalog/spellings.js';
import { FOR_EACH, SECTIONS, STACK_TYPE } from '../model/keys.js';
import { logicalName } from '../model/names.js';
import { expectedProperties } from './expected.js';
import { Names } from './names.js';
import { list, ValueWriter } from './values.js';

/** The sections that are written one entry a statement. */
const LISTED = ['Parameters', 'Rules', 'Mappings', 'Conditions', 'Resources', 'Outputs'];
/** The keys beside `Properties` that a resource's node takes with any value. */
const LOOSE_ATTRIBUTES = ['CreationPolicy', 'UpdatePolicy', 'Metadata', 'Connectors', 'IgnoreGlobals'];

/** The statements of a body that prints as this CloudFormation template. */
export function convertTemplate(
  template: JsonMap,
  catalog: Catalog,
  verbatim: Verbatim,
  children: ReadonlyMap<string, Code>,
): Code[] {
  const dialect = createDialect(catalog);
  const writer = new TemplateWriter(
    new ValueWriter(new Names(template, catalog), dialect, verbatim),
    catalog,
    children,
  );
  return Object.keys(template).flatMap((key) => writer.section(template, key, rootPosition(dialect.root)));
}

class TemplateWriter {
  private readonly names: Names;

  constructor(
    private readonly values: ValueWriter,
    private readonly catalog: Catalog,
    private readonly children: ReadonlyMap<string, Code>,
  ) {
    this.names = values.names;
  }

  section(template: JsonMap, key: string, root: Position): Code[] {
    const { values } = this;
    const section = template[key];
    const at = below(root, key);
    if (!LISTED.includes(key) || !isFilledMap(section) || values.verbatim.has(at.path)) {
      // An unknown section keeps its capital, or it might be taken for a helper.
      return [values.assign(builder, template, key, root, [SECTIONS.includes(key) ? camelName(key) : key])];
    }
    const node = member(builder, camelName(key));
    return Object.entries(section).flatMap(([name, entry]) => {
      const inner = below(at, name);
      const isResource = key === 'Resources' && typeof asMap(entry).Type === 'string' && !/^(Fn::|$)/.test(name);
      if (isResource && !values.verbatim.has(inner.path)) return this.resource(name, asMap(entry), inner);
      if (values.verbatim.touches(inner.path)) return values.assignExactly(node, section, name, at);
      const loop = name.startsWith(FOR_EACH) && this.loop(name, entry, inner);
      if (loop) return { ...call(node, loop), at: inner.path };
      const typed = values.spell(section, name, at, [this.names.inCamelCase(name), name]);
      if (typed === undefined) return values.assignExactly(node, section, name, at);
      return assignment(node, typed, values.value(key === 'Outputs' ? this.output(entry) : entry, inner), inner.path);
    });
  }

  /** An output, with its condition named as it is everywhere else. */
  private output(entry: Json): Json {
    const { Condition: name } = asMap(entry);
    return typeof name === 'string'
      ? { ...asMap(entry), Condition: this.names.typed(name, ['Conditions']) ?? name }
      : entry;
  }

  private loop(key: string, loop: Json, at: Position): Code | undefined {
    const name = key.slice(FOR_EACH.length);
    const [identifier, collection, fragment, ...extra] = asList(loop);
    const isWellFormed = typeof identifier === 'string' && isMap(fragment) && extra.length === 0;
    if (!isWellFormed || typeof collection !== 'object') return undefined;
    if (!this.names.hasExtensions || logicalName(name) !== name) return undefined;
    this.names.identifiers.add(identifier);
    return fn('forEach', [
      literal(name),
      literal(identifier),
      this.values.value(collection, argumentAt(at, [...at.path, '1'], list)),
      this.values.data(fragment, argumentAt(at, [...at.path, '2'], anything, at.shape.item(2))),
    ]);
  }

  private resource(name: string, resource: JsonMap, untyped: Position): Code[] {
    const { values, names } = this;
    const type = String(resource.Type);
    const at = { ...untyped, shape: untyped.shape.typed?.shape(type) ?? untyped.shape };
    const inside = { ...below(at, 'Properties'), expected: expectedProperties(this.catalog, type) };
    const given = resource.Properties;
    const isInline = isFilledMap(given) && !values.isFunction(given) && !values.verbatim.has(inside.path);
    const properties = isInline ? given : {};
    const { entries, strays } = values.split(properties, inside);

    const typed = names.inCamelCase(name);
    const id = logicalName(typed) === name ? literal(typed) : raw(literal(name));
    // A child that stays embedded has names of its own, which no helper here can mean.
    const strayAt: Position = type === STACK_TYPE ? { ...inside, mode: 'verbatim' } : inside;
    const variable = { about: name, used: false };
    const attributes = Object.keys(resource).filter((key) => key !== 'Type' && !(key === 'Properties' && isInline));
    const child = this.children.get(name);
    // `t.nest` takes the parameters itself. A stack's other properties are assigned afterwards.
    const inCall = entries.filter(([key]) => !child || key === 'parameters');
    const value = child
      ? helper('nest', [child, id, { kind: 'object', entries: [['overwriteName', literal(true)], ...inCall] }])
      : helper('resource', [id, literal(type), ...(entries.length > 0 ? [{ kind: 'object', entries } as const] : [])]);
    const statements: Code[] = [
      { kind: 'declaration', variable, value, at: at.path },
      ...entries
        .filter((entry) => !inCall.includes(entry))
        .map(([key, code]) => assignment(member(use(variable), 'properties'), key, code, code.at ?? inside.path)),
      ...strays.map((key) => values.assignExactly(member(use(variable), 'properties'), properties, key, strayAt)),
      ...attributes.map((key) => this.attribute(use(variable), resource, key, at)),
    ];
    names.variables.set(name, variable);
    return statements;
  }

  private attribute(node: Code, resource: JsonMap, key: string, at: Position): Code {
    const inner = below(at, key);
    const isVerbatim = this.values.verbatim.touches(inner.path);
    const code = isVerbatim ? undefined : this.attributeValue(key, resource[key] as Json, inner);
    return code
      ? assignment(node, camelName(key), code, inner.path)
      : this.values.assignExactly(node, resource, key, at);
  }

  /** Undefined for what a typed node does not take. */
  private attributeValue(key: string, value: Json, at: Position): Code | undefined {
    const { values } = this;
    switch (key) {
      case 'Condition':
        return this.values.name(value, 'Conditions');
      case 'DependsOn': {
        if (!Array.isArray(value)) return this.values.name(value, 'Resources');
        const items = value.flatMap((item, index) => {
          const code = this.values.name(item, 'Resources');
          return code ? { ...code, at: below(at, index).path } : [];
        });
        return items.length === value.length ? { kind: 'list', items } : undefined;
      }
      case 'DeletionPolicy':
      case 'UpdateReplacePolicy': {
        const choices: Json[] = [
          'Delete',
          'Retain',
          'Snapshot',
          ...(key === 'DeletionPolicy' ? ['RetainExceptOnCreate'] : []),
        ];
        if (choices.includes(value)) return values.value(value, at);
        if (!values.isFunction(value)) return undefined;
        // A helper here would add the transform that the template lacks.
        const [[name, arg]] = Object.entries(asMap(value)) as [[string, Json]];
        return this.names.hasExtensions ? values.value(value, at) : values.handWritten(name, arg, at);
      }
      case 'Properties':
        return isMap(value) ? values.value(value, at) : undefined;
      case 'Description':
      case 'Version':
        return typeof value === 'string' || typeof value === 'number' ? literal(value) : undefined;
      default:
        return LOOSE_ATTRIBUTES.includes(key) ? values.value(value, at) : undefined;
    }
  }
}
