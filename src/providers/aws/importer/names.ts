import { foldKey } from '../../../dsl/dialect/shape.js';
import { asList, asMap, type JsonMap, own } from '../../../support/values.js';
import { type Code, helper, literal, raw, use, type Variable } from '../../neutral/code.js';
import type { Catalog } from '../model/catalog/spec.js';
import { camelName } from '../model/catalog/spellings.js';
import { LANGUAGE_EXTENSIONS, STACK_TYPE } from '../model/keys.js';
import { logicalName, recasedName } from '../model/names.js';
import { namesInSub } from '../model/sub.js';

const NAMED_SECTIONS = ['Parameters', 'Resources', 'Conditions', 'Mappings', 'Outputs', 'Rules'];
const REFERABLE = ['Parameters', 'Resources'];

/** What a template declares, and how to type a reference so that it comes out the same. */
export class Names {
  /** The resources that have been written so far. */
  readonly variables = new Map<string, Variable>();
  /** The identifiers of the loops that have been met. */
  readonly identifiers = new Set<string>();
  readonly hasExtensions: boolean;
  /** Whether SAM or a loop may make names that the template does not show. */
  private readonly expands: boolean;
  private readonly all: ReadonlySet<string>;

  constructor(
    private readonly template: JsonMap,
    private readonly catalog: Catalog,
  ) {
    this.all = new Set(NAMED_SECTIONS.flatMap((section) => Object.keys(asMap(template[section]))));
    const transforms = asList(template.Transform);
    this.hasExtensions = transforms.includes(LANGUAGE_EXTENSIONS);
    this.expands =
      transforms.some((name) => name !== LANGUAGE_EXTENSIONS) ||
      Object.keys(asMap(template.Resources)).some((name) => name.startsWith('Fn::'));
  }

  /** A logical name as a person would type it. One that starts with an acronym stays as it is. */
  inCamelCase(name: string): string {
    const lowered = name.replace(/^[A-Z](?![A-Z])/, (first) => first.toLowerCase());
    return logicalName(lowered) === name && !this.all.has(lowered) && !this.identifiers.has(lowered) ? lowered : name;
  }

  /** The name to give a helper, unless the helper would refuse it or change it. */
  typed(name: string, sections: readonly string[]): string | undefined {
    if (name.startsWith('AWS::') || this.identifiers.has(name)) return name;
    if (sections.some((section) => Object.hasOwn(asMap(this.template[section]), name))) return this.inCamelCase(name);
    return this.expands && name.split('.').map(logicalName).join('.') === name ? name : undefined;
  }

  /** `t.ref(…)`. */
  ref(name: string): Code | undefined {
    const target = this.target(name, REFERABLE);
    return target && helper('ref', [target]);
  }

  /** `t.attr(…)`, or `t.stackOutput(…)`. */
  attr(name: string, attribute: string): Code | undefined {
    const typed = this.typed(name, ['Resources']);
    if (typed === undefined || attribute === '') return undefined;
    const node = (): Code => this.target(name, ['Resources']) ?? literal(typed);
    const output = this.typeOf(name) === STACK_TYPE ? /^Outputs\.(.+)$/.exec(attribute)?.[1] : undefined;
    const wanted = output ?? attribute;
    const spelled = [camelName(wanted), wanted].find((choice) =>
      output === undefined ? this.finalAttribute(name, choice) === wanted : recasedName(choice) === wanted,
    );
    const code = spelled === undefined ? raw(literal(wanted)) : literal(spelled);
    if (output !== undefined) return helper('stackOutput', [node(), code]);
    // Given a node, `tsc` takes only the attributes in the catalog.
    const attributes = this.attributesOf(name);
    return helper('attr', [!attributes || attributes.includes(attribute) ? node() : literal(typed), code]);
  }

  /** Whether `t.fn.sub` would accept each placeholder, and leave it as it is. */
  keepsPlaceholders(text: string, variables: JsonMap): boolean {
    return namesInSub(text, variables).every((placeholder) => {
      const [name = '', ...rest] = placeholder.split('.');
      if (rest.length === 0) return this.typed(name, REFERABLE) !== undefined;
      const attribute = rest.join('.');
      return this.typed(name, ['Resources']) !== undefined && this.finalAttribute(name, attribute) === attribute;
    });
  }

  private target(name: string, sections: readonly string[]): Code | undefined {
    const variable = this.identifiers.has(name) ? undefined : this.variables.get(name);
    if (variable) return use(variable);
    const typed = this.typed(name, sections);
    return typed === undefined ? undefined : literal(typed);
  }

  private finalAttribute(name: string, typed: string): string {
    const known = this.attributesOf(name) ?? [];
    if (known.includes(typed)) return typed;
    return known.find((attribute) => foldKey(attribute) === foldKey(typed)) ?? recasedName(typed);
  }

  private attributesOf(name: string): string[] | undefined {
    const spec = this.catalog.spec(this.typeOf(name));
    return spec && Object.keys(spec.attributes);
  }

  private typeOf(name: string): string {
    const { Type } = asMap(own(asMap(this.template.Resources), name));
    return typeof Type === 'string' ? Type : '';
  }
}
