import { type Place, SparkleError } from '../../support/errors.js';
import { isMap } from '../../support/values.js';
import { type AnyFunction, callSite } from '../call-site.js';
import { type CompileParameter, checkCompileParameter } from './compile-parameter.js';
import { checkChoice, checkOptions, show } from './options.js';

/** Shared between copies of the library, since a pack may bring its own. */
const BRAND: unique symbol = Symbol.for('sparkleformation.definition');

export const DEFAULT_PROVIDER = 'aws';
export const ANY_PROVIDER = 'any';

/** The four kinds of definition that a pack can export. */
export type DefinitionKind = 'template' | 'component' | 'dynamic' | 'registry';
export type Body = (t: unknown, ...args: unknown[]) => unknown;

export interface Definition {
  readonly [BRAND]: true;
  readonly kind: DefinitionKind;
  /** Absent if it is named after its file. */
  readonly name: string | undefined;
  readonly provider: string;
  readonly layering: 'replace' | 'merge';
  readonly description?: string;
  readonly body: Body | undefined;
  /** Where it was made. */
  readonly place: () => Place | undefined;
}

export interface TemplateDefinition extends Definition {
  readonly kind: 'template';
  readonly inherit?: string | TemplateDefinition;
  readonly compileParameters?: Readonly<Record<string, CompileParameter>>;
  readonly casing?: boolean;
  readonly components: readonly { readonly which: string | Definition; readonly place: () => Place | undefined }[];
  readonly overrideBodies: readonly Body[];
  load(...components: (string | Definition)[]): TemplateDefinition;
  overrides(body: Body): TemplateDefinition;
}

const OPTIONS: Readonly<Record<DefinitionKind, readonly string[]>> = {
  template: ['provider', 'inherit', 'layering', 'compileParameters', 'casing'],
  component: ['provider', 'layering'],
  dynamic: ['provider', 'layering', 'description'],
  registry: ['provider'],
};

export function isDefinition(value: unknown): value is Definition {
  return isMap(value) && (value as Partial<Definition>)[BRAND] === true;
}

export function isTemplate(value: unknown): value is TemplateDefinition {
  return isDefinition(value) && value.kind === 'template';
}

/** Refuses what is neither a name nor a definition of this kind. */
export function checkReference(what: string, kind: DefinitionKind, which: unknown): string | Definition {
  if (typeof which === 'string' || (isDefinition(which) && which.kind === kind)) return which;
  const given = isDefinition(which) ? `a ${which.kind}` : show(which);
  throw new SparkleError(`${what} takes a ${kind} or its name, not ${given}`);
}

export function template(...args: unknown[]): TemplateDefinition {
  const made = { ...define('template', args, template), components: [], overrideBodies: [] } as TemplateParts;
  if (made.inherit !== undefined) checkReference('inherit', 'template', made.inherit);
  if (made.inherit !== undefined && made.layering === 'merge') {
    throw new SparkleError({
      message: "a template cannot have both `inherit` and `layering: 'merge'`",
      hint: 'merge to extend the template of the same name in a lower pack; inherit to extend another one',
    });
  }
  checkChoice('casing', made.casing, [true, false]);
  for (const [name, declaration] of Object.entries(made.compileParameters ?? {})) {
    checkCompileParameter(name, declaration);
  }
  return chainable(made);
}

export function component(...args: unknown[]): Definition {
  return Object.freeze(define('component', args, component));
}

export function dynamic(...args: unknown[]): Definition {
  return Object.freeze(define('dynamic', args, dynamic));
}

export function registry(...args: unknown[]): Definition {
  return Object.freeze(define('registry', args, registry));
}

type TemplateParts = Omit<TemplateDefinition, 'load' | 'overrides'>;

function chainable(parts: TemplateParts): TemplateDefinition {
  function load(...components: unknown[]): TemplateDefinition {
    const place = callSite(load);
    const added = components.map((which) => ({ which: checkReference('.load', 'component', which), place }));
    return chainable({ ...parts, components: [...parts.components, ...added] });
  }
  function overrides(body: Body): TemplateDefinition {
    if (typeof body !== 'function') throw new SparkleError(`.overrides takes a function, not ${show(body)}`);
    return chainable({ ...parts, overrideBodies: [...parts.overrideBodies, body] });
  }
  Object.freeze(parts.components);
  Object.freeze(parts.overrideBodies);
  return Object.freeze({ ...parts, load, overrides });
}

function define(kind: DefinitionKind, args: readonly unknown[], callee: AnyFunction): Definition {
  const rest = args.filter((arg) => arg !== undefined);
  const name = typeof rest[0] === 'string' ? (rest.shift() as string) : undefined;
  const options = (isMap(rest[0]) ? rest.shift() : {}) as Partial<Definition>;
  const body = typeof rest[0] === 'function' ? (rest.shift() as Body) : undefined;
  const hint = `write ${kind}('name', { …options }, (t) => { … }); the options may be left out`;
  if (rest.length > 0) throw new SparkleError({ message: `${kind}() cannot use ${show(rest[0])} here`, hint });
  if (!body && kind !== 'template') throw new SparkleError({ message: `${kind}() needs a body`, hint });
  if (name === '' || (name === undefined && (kind === 'dynamic' || kind === 'registry'))) {
    throw new SparkleError({ message: `${kind}() needs a name`, hint });
  }
  checkOptions(`a ${kind}`, options, OPTIONS[kind]);
  checkChoice('layering', options.layering, ['merge', 'replace']);
  const { provider = DEFAULT_PROVIDER, layering = 'replace' } = options;
  return { ...options, [BRAND]: true, kind, name, provider, layering, body, place: callSite(callee) };
}
