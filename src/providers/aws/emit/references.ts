import { foldKey } from '../../../dsl/dialect/shape.js';
import { type Origin, problemAt } from '../../../dsl/origin.js';
import { Expression, type Target } from '../../../dsl/values/expression.js';
import type { ValueMap } from '../../../dsl/values/value.js';
import { suggest } from '../../../support/names.js';
import { asList, asMap, own, type Path } from '../../../support/values.js';
import type { EmitContext } from '../../contract/provider.js';
import type { Found, Stack } from '../../contract/templates.js';
import type { Catalog, Kind } from '../model/catalog/spec.js';
import { isModule, LANGUAGE_EXTENSIONS, STACK_TYPE } from '../model/keys.js';
import { hoistLoops } from '../model/loops.js';
import { logicalName, recasedName } from '../model/names.js';
import { replacePlaceholders } from '../model/sub.js';
import { DerivedNames } from './kept-names.js';

/** The sections whose names `Ref` takes. */
export const REFERABLE: readonly string[] = ['Parameters', 'Resources'];

/** How a name was written. */
export interface Usage {
  readonly origin?: Origin;
  /** It stays as typed. */
  readonly exact: boolean;
  /** It was given to a helper, so it must exist. */
  readonly checked: boolean;
}

export function helperUsage({ origin, exact }: Expression): Usage {
  return { origin, exact, checked: true };
}

/** Gives names and attributes their final spelling in one stack, and reports those that are missing. */
export class References {
  /** The identifiers of the loops around the value being emitted. */
  readonly identifiers: string[] = [];
  readonly derived: DerivedNames;
  private readonly expands: boolean;
  private modules: string[] | undefined;
  private conditions: Map<unknown, string> | undefined;

  constructor(
    readonly stack: Stack,
    /** The stack's body, with its loops under their own keys. */
    readonly body: ValueMap,
    private readonly catalog: Catalog,
    readonly context: EmitContext,
    /** Where the emitter is. */
    private readonly at: Path,
  ) {
    this.derived = new DerivedNames(stack);
    this.expands = mayCreateNames(body);
  }

  /** For a name that stands bare at the current path. */
  usage(): Usage {
    const exact = this.stack.isExact(this.at);
    return { origin: this.stack.originOf(this.at), exact, checked: !exact };
  }

  name(target: Target, sections: readonly string[], usage: Usage): string {
    const { name } = target;
    if (name.startsWith('AWS::') || this.identifiers.includes(name)) return name;
    const required = usage.checked && !this.expands && !this.isInModule(name) ? { origin: usage.origin } : undefined;
    const found = this.stack.resolve(target, sections, this.at, required);
    if (found && usage.exact && !usage.checked) {
      return (found.section === 'Resources' && this.stack.keptNames.get(name)) || name;
    }
    if (found) return found.name;
    // What a transform makes is named after a resource, and may have a dot: `Api.Stage`.
    const spelled = usage.checked && !usage.exact ? name.split('.').map(logicalName).join('.') : name;
    return sections.includes('Resources') ? this.derived.follow(spelled) : spelled;
  }

  /** Whether a name may be that of a module's resource, which starts with the module's own. */
  private isInModule(name: string): boolean {
    this.modules ??= Object.keys(asMap(this.body.Resources)).filter((id) => isModule(this.typeOf(id)));
    const emitted = this.derived.follow(logicalName(name));
    return this.modules.some((id) => foldKey(emitted).startsWith(foldKey(id)));
  }

  /** `name`, or `resource.attribute`. */
  dotted(text: string, usage: Usage): string {
    const dot = text.indexOf('.');
    if (dot < 0) return this.name({ name: text }, REFERABLE, usage);
    const id = this.name({ name: text.slice(0, dot) }, ['Resources'], usage);
    return `${id}.${this.attribute(id, text.slice(dot + 1), usage)}`;
  }

  /** The text of `Fn::Sub`, where a placeholder that is not a variable is a name like any other. */
  placeholders(text: string, variables: ValueMap, usage: Usage): string {
    return replacePlaceholders(text, (name, whole) =>
      Object.hasOwn(variables, name) ? whole : `\${${whole.slice(2).replace(name, () => this.dotted(name, usage))}`,
    );
  }

  /** The final spelling of an attribute of the resource with this final name. */
  attribute(id: string, typed: string, usage: Usage): string {
    const type = this.typeOf(id);
    const output = type === STACK_TYPE ? /^outputs\.(.+)$/i.exec(typed)?.[1] : undefined;
    if (usage.exact && !(output && usage.checked)) return typed;
    if (output) return `Outputs.${this.output(id, output, usage)}`;
    const known = Object.keys((type && this.catalog.spec(type)?.attributes) ?? {});
    const match = known.find((name) => name === typed) ?? known.find((name) => foldKey(name) === foldKey(typed));
    if (match) return match;
    if (
      usage.checked &&
      type &&
      this.catalog.spec(type) &&
      !/^AWS::(Serverless|CloudFormation|ServiceCatalog)::/.test(type)
    ) {
      const hint = suggest(typed, known) ?? 'it has none: use t.ref';
      this.context.warn(problemAt(usage.origin, `${type} has no attribute '${typed}'`, hint));
    }
    return recasedName(typed);
  }

  /** The final name of an output of a stack resource. */
  output(id: string, typed: string, usage: Usage): string {
    const child = this.stack.children.get(id);
    if (!child) return usage.exact ? typed : recasedName(typed);
    const outputs = asMap(child.body.Outputs);
    const cased = logicalName(typed);
    const found = [typed, cased].find((name) => Object.hasOwn(outputs, name));
    if (!found && usage.checked && !mayCreateNames(hoistLoops(child.body))) {
      const hint = suggest(typed, Object.keys(outputs)) ?? 'it has no outputs';
      this.context.error(problemAt(usage.origin, `the stack ${id} has no output '${typed}'`, hint));
    }
    return found ?? (usage.checked ? cased : typed);
  }

  /** The name of the condition that is declared as this very expression. */
  conditionHolding(expression: Expression): string | undefined {
    // A call is copied as it is stored, but has an origin of its own. Hand-written ones may share theirs.
    const identity = ({ term, origin }: Expression): unknown => (term.kind === 'call' ? origin : term);
    this.conditions ??= new Map(
      Object.entries(asMap(this.body.Conditions))
        .reverse()
        .flatMap(([name, value]) => (value instanceof Expression ? [[identity(value), name] as const] : [])),
    );
    return this.conditions.get(identity(expression));
  }

  typeOf(id: string): string | undefined {
    const { Type } = this.declaration({ section: 'Resources', name: id });
    return typeof Type === 'string' ? Type : undefined;
  }

  attributeKind(id: string, attribute: string): Kind | undefined {
    const type = this.typeOf(id);
    return type === undefined ? undefined : own(this.catalog.spec(type)?.attributes ?? {}, attribute);
  }

  declaration({ section, name }: Found): ValueMap {
    return asMap(own(asMap(this.stack.body[section]), name));
  }
}

/** Whether SAM, a macro or a loop may declare names that the template does not show. */
function mayCreateNames(body: ValueMap): boolean {
  if (asList(body.Transform).some((name) => name !== LANGUAGE_EXTENSIONS)) return true;
  const sections = [
    body,
    ...['Parameters', 'Mappings', 'Conditions', 'Resources', 'Outputs'].map((key) => asMap(body[key])),
  ];
  return sections.some((section) => Object.keys(section).some((key) => key.startsWith('Fn::')));
}
