import { suggest } from '../../../support/names.js';
import { asList, asMap, type Json, type JsonMap, own } from '../../../support/values.js';
import { holdsStandIn } from '../../../values/stand-ins.js';
import type { EvaluationContext } from '../../contract/rehearsal.js';
import { DeclaredNames } from '../model/declared-names.js';
import { isSame } from '../model/equality.js';
import { truthOf } from './conditions.js';
import type { Identity } from './identity.js';
import { ACCOUNT, isUnknown, REGION, type Result, TemplateError, unknown } from './values.js';

const LANGUAGE_EXTENSIONS = 'AWS::LanguageExtensions';

/** Thrown on meeting a resource that is not made yet. The caller makes it, and tries again. */
export class Pending {
  constructor(readonly id: string) {}
}

/** What the functions of one template can see. */
export class Scope {
  /** The values that `Ref` gives for parameters. */
  parameters: JsonMap = {};
  conditions: JsonMap = {};
  /** Undefined in the sections that may not refer to resources. */
  resources: JsonMap | undefined;
  /** Null for a resource that its condition leaves out. */
  readonly made = new Map<string, Identity | null>();
  /** The transforms that are not rehearsed. They may add resources and functions. */
  readonly macros: readonly string[];
  private names: DeclaredNames | undefined;
  private readonly extended: boolean;
  private readonly pseudo: Record<string, Result>;
  private readonly truths = new Map<string, boolean | undefined>();

  constructor(
    readonly template: JsonMap,
    readonly context: EvaluationContext,
    private readonly exports: ReadonlyMap<string, string>,
    stack: { readonly name: string; readonly arn: string },
  ) {
    const transforms = asList(template.Transform).map((each) => String(asMap(each).Name ?? each));
    this.extended = transforms.includes(LANGUAGE_EXTENSIONS);
    this.macros = transforms.filter((name) => name !== LANGUAGE_EXTENSIONS);
    this.pseudo = {
      'AWS::AccountId': ACCOUNT,
      'AWS::NotificationARNs': [...(context.notificationTopics ?? [])],
      'AWS::NoValue': undefined,
      'AWS::Partition': 'aws',
      'AWS::Region': REGION,
      'AWS::StackId': stack.arn,
      'AWS::StackName': stack.name,
      'AWS::URLSuffix': 'amazonaws.com',
    };
  }

  /** Whether a macro other than AWS's may rewrite the template, so that nothing in it is surely wrong. */
  get hasOwnMacros(): boolean {
    return this.macros.some((name) => !name.startsWith('AWS::'));
  }

  ref(name: string): Result {
    if (Object.hasOwn(this.pseudo, name)) return this.pseudo[name];
    return own(this.parameters, name) ?? this.resource(name)?.ref ?? unknown(this.pseudo['AWS::StackId'], name);
  }

  attribute(name: string, attribute: string): Json {
    // In `Fn::Sub`, one of SAM's references, such as `${Api.Stage}`, looks like an attribute.
    const whole = `${name}.${attribute}`;
    if (this.declared().generatedAs(whole)?.type) return unknown(this.pseudo['AWS::StackId'], whole);
    return this.resource(name)?.attribute(attribute) ?? unknown(this.pseudo['AWS::StackId'], name, attribute);
  }

  condition(name: string): boolean {
    const known = this.truths.get(name);
    if (known !== undefined) return known;
    if (this.truths.has(name)) {
      const chain = [...this.truths].flatMap(([each, truth]) => (truth === undefined ? each : []));
      throw new TemplateError(
        `conditions depend on each other: ${[...chain.slice(chain.indexOf(name)), name].join(' → ')}`,
      );
    }
    const definition = own(this.conditions, name);
    if (definition === undefined) {
      throw new TemplateError(`no condition named '${name}'`, suggest(name, Object.keys(this.conditions)));
    }
    this.truths.set(name, undefined);
    const truth = truthOf(definition, this);
    this.truths.set(name, truth);
    return truth;
  }

  /** Compares as `Fn::Equals` does. A secret equals the text that has its stand-in. */
  equal(a: Result, b: Result): boolean {
    if (isSame(a, b)) return true;
    if (isUnknown([a ?? null, b ?? null]))
      this.context.note('a value that only a cloud could give was compared, and taken to differ');
    if (a === undefined || b === undefined || typeof a === 'object' || typeof b === 'object') return false;
    const [secret, plain] = holdsStandIn(String(a)) ? [String(a), String(b)] : [String(b), String(a)];
    return holdsStandIn(secret) && !holdsStandIn(plain) && this.context.conceal?.(plain) === secret;
  }

  importValue(name: string): string {
    const value = this.exports.get(name) ?? this.context.importValue(name);
    if (value !== undefined) return value;
    if (isUnknown(name)) return unknown(name);
    throw new TemplateError(
      `no export named '${name}'`,
      'create the stack that exports it first, in the same location',
    );
  }

  /** Refuses a function that the template lacks the transform for. */
  needExtensions(name: string): void {
    if (this.extended || this.macros.length > 0) return;
    throw new TemplateError(`${name} needs a transform`, `add ${LANGUAGE_EXTENSIONS} to the template's Transform`);
  }

  /** Undefined for a name that SAM, a module, an include or a macro may generate. */
  resource(name: string): Identity | undefined {
    const made = this.made.get(name);
    if (made) return made;
    if (made === null) {
      throw new TemplateError(
        `'${name}' is referred to, but its condition is false`,
        'put the reference inside Fn::If',
      );
    }
    const { resources = {} } = this;
    if (Object.hasOwn(resources, name)) throw new Pending(name);
    const names = this.declared();
    if (names.isOpen('Parameters') || names.mayHave('Resources', name)) return undefined;
    throw new TemplateError(
      `no parameter ${this.resources ? 'or resource ' : ''}named '${name}'`,
      suggest(name, [...[this.parameters, this.pseudo].flatMap(Object.keys), ...names.known('Resources')]),
    );
  }

  private declared(): DeclaredNames {
    if (!this.resources) return new DeclaredNames({ ...this.template, Resources: {} });
    this.names ??= new DeclaredNames({ ...this.template, Resources: this.resources });
    return this.names;
  }
}
