import type { Loose } from '../dsl/types/values.js';
import type { Builder } from './builder.js';
import type { ProviderName } from './providers.js';
import type { Checked, Declarations, StateOf } from './state.js';

/** Holds the types of a definition. No value has it, which keeps a hand-made object from passing for one. */
interface Typed<Types> {
  /** @hidden */
  readonly '~types': Types;
}

interface Defined<Kind extends string> {
  readonly kind: Kind;
  /** Absent if it is named after its file. */
  readonly name: string | undefined;
  readonly provider: ProviderName;
}

/** A body may be `async`. What it returns is ignored. */
type Body<Provider extends ProviderName, State> = (t: Builder<Provider, State>) => unknown;

/** What `template()` gives. It is immutable: its methods give a new one. */
export interface Template<Provider extends ProviderName = Loose, State = Loose>
  extends Defined<'template'>,
    Typed<State> {
  /**
   * Adds components, by name or imported. They run in this order, after the body.
   *
   * @example
   * export default template('jobs').load('common', alarms);
   */
  load(...components: (string | Component)[]): Template<Provider, State>;
  /**
   * Adds a body that runs last, after the components.
   *
   * @example
   * template('jobs').load('common').overrides((t) => { t.parameters.stage.default = 'prod'; });
   */
  overrides(body: Body<Provider, State>): Template<Provider, State>;
}

/** What `component()` gives. */
export interface Component extends Defined<'component'>, Typed<unknown> {}

/** What `dynamic()` gives. */
export interface Dynamic<Config = Loose, Result = Loose>
  extends Defined<'dynamic'>,
    Typed<{ config: Config; result: Result }> {}

/** What `registry()` gives. */
export interface RegistryEntry<Args extends unknown[] = Loose, Result = Loose>
  extends Defined<'registry'>,
    Typed<{ args: Args; result: Result }> {}

export interface RegistryOptions<Provider extends ProviderName = ProviderName> {
  /** `'aws'` if absent. */
  readonly provider?: Provider;
}

export interface ComponentOptions<Provider extends ProviderName = ProviderName, Layering = 'merge' | 'replace'>
  extends RegistryOptions<Provider> {
  /** `'merge'` runs after the definitions of this name in lower packs. `'replace'`, the default, hides them. */
  readonly layering?: Layering;
}

export interface DynamicOptions<Provider extends ProviderName = ProviderName, Layering = 'merge' | 'replace'>
  extends ComponentOptions<Provider, Layering> {
  /** Shown by `sfn catalog`. */
  readonly description?: string;
}

export interface TemplateOptions<
  Provider extends ProviderName = ProviderName,
  Declared = Declarations,
  Layering = 'merge' | 'replace',
  Parent = string | Template,
> extends ComponentOptions<Provider, Layering> {
  /** A template to run first, overrides included. */
  readonly inherit?: Parent;
  /** Values that are chosen when the template is compiled, and read with `t.state`. */
  readonly compileParameters?: Declared;
  /** `false` keeps every key as typed. */
  readonly casing?: boolean;
}

type IsOpen<Layering, Parent> = 'merge' extends Layering ? true : [Parent] extends [undefined] ? false : true;

export interface DefineTemplate {
  (body?: Body<'aws', Record<never, never>>): Template<'aws', Record<never, never>>;
  (name: string, body?: Body<'aws', Record<never, never>>): Template<'aws', Record<never, never>>;
  <
    Provider extends ProviderName = 'aws',
    const Declared extends Declarations = Record<never, never>,
    Layering extends 'merge' | 'replace' = 'replace',
    Parent extends string | Template | undefined = undefined,
  >(
    name: string,
    options: TemplateOptions<Provider, Declared & Checked<Declared, IsOpen<Layering, Parent>>, Layering, Parent>,
    body?: Body<Provider, StateOf<Declared, IsOpen<Layering, Parent>>>,
  ): Template<Provider, StateOf<Declared, IsOpen<Layering, Parent>>>;
  <
    Provider extends ProviderName = 'aws',
    const Declared extends Declarations = Record<never, never>,
    Layering extends 'merge' | 'replace' = 'replace',
    Parent extends string | Template | undefined = undefined,
  >(
    options: TemplateOptions<Provider, Declared & Checked<Declared, IsOpen<Layering, Parent>>, Layering, Parent>,
    body?: Body<Provider, StateOf<Declared, IsOpen<Layering, Parent>>>,
  ): Template<Provider, StateOf<Declared, IsOpen<Layering, Parent>>>;
}

export interface DefineComponent {
  (body: Body<'aws', Loose>): Component;
  (name: string, body: Body<'aws', Loose>): Component;
  <Provider extends ProviderName = 'aws'>(
    name: string,
    options: ComponentOptions<Provider>,
    body: Body<Provider, Loose>,
  ): Component;
  <Provider extends ProviderName = 'aws'>(options: ComponentOptions<Provider>, body: Body<Provider, Loose>): Component;
}

/** The config of a dynamic that gives it no type. With `layering: 'merge'`, it has `previousLayerResult`. */
export interface LooseConfig {
  [key: string]: Loose;
}

/** A merging dynamic that returns nothing keeps the result of the layer below, whose type it cannot know. */
type Kept<Result, Layering> = 'merge' extends Layering
  ? undefined extends Awaited<Result>
    ? Result extends Promise<unknown>
      ? Promise<Loose>
      : Loose
    : Result
  : Result;

type DynamicBody<Provider extends ProviderName, Config, Result> = (
  t: Builder<Provider>,
  name: string,
  config: Config,
) => Result;

export interface DefineDynamic {
  <Config extends object | undefined = LooseConfig, Result = void>(
    name: string,
    body: DynamicBody<'aws', Config, Result>,
  ): Dynamic<Config, Result>;
  <
    Config extends object | undefined = LooseConfig,
    Result = void,
    Provider extends ProviderName = 'aws',
    Layering extends 'merge' | 'replace' = 'replace',
  >(
    name: string,
    options: DynamicOptions<Provider, Layering>,
    body: DynamicBody<Provider, Config, Result>,
  ): Dynamic<Config, Kept<Result, Layering>>;
}

export interface DefineRegistry {
  <Args extends unknown[], Result>(
    name: string,
    body: (t: Builder, ...args: Args) => Result,
  ): RegistryEntry<Args, Result>;
  <Args extends unknown[], Result, Provider extends ProviderName = 'aws'>(
    name: string,
    options: RegistryOptions<Provider>,
    body: (t: Builder<Provider>, ...args: Args) => Result,
  ): RegistryEntry<Args, Result>;
}
