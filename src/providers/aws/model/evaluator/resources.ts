import { suggest } from '../../../../support/names.js';
import { asList, asMap, type JsonMap, own } from '../../../../support/values.js';
import { isKnown } from '../../../../values/marks.js';
import { DeclaredNames } from '../declared-names.js';
import { isOpaque } from '../identity/made-up.js';
import { PSEUDO_PARAMETERS } from '../keys.js';
import { expandSam, type SamExpansion, usesSam } from '../sam/index.js';
import { childOf, withoutChild } from '../templates.js';
import { unknownResource } from './attributes.js';
import { CreationOrder } from './creation-order.js';
import type { KnownResource, Resource } from './environment.js';
import type { Evaluator } from './index.js';
import { TemplateError, textOf } from './values.js';

export interface Made {
  /** Absent for a name that the template does not show. */
  readonly resource?: Resource;
  readonly known: KnownResource;
}

/** The resources of one template, once its loops and SAM are expanded. Each is evaluated when it is first asked for. */
export class Resources {
  /** As CloudFormation gets them, with their functions not yet evaluated. */
  readonly declarations: JsonMap;
  readonly sam: SamExpansion | undefined;
  private readonly order = new CreationOrder((id) => this.stack.within(['Resources', id], () => this.make(id)));
  private readonly loops = new Map<string, string>();
  /** The template with its loops unrolled. */
  private readonly template: JsonMap;
  private names: DeclaredNames | undefined;

  constructor(private readonly stack: Evaluator) {
    const Resources = stack.section('Resources', (id, loop) => this.loops.set(id, loop));
    this.template = { ...stack.template, Resources };
    if (usesSam(stack.template)) {
      const early = stack.withoutResources({ resource: unknownResource, report: undefined, importValue: undefined });
      this.sam = expandSam(this.template, (written) => {
        const value = early.value(written);
        return isKnown(value) && !isOpaque(value) ? value : undefined;
      });
    }
    this.declarations = this.sam?.resources ?? Resources;
  }

  /** Undefined if it is not declared, or its condition is false. */
  get(id: string): Resource | undefined {
    return Object.hasOwn(this.declarations, id) && !this.order.cycleThrough(id)
      ? this.order.get(id)?.resource
      : undefined;
  }

  /** The key under `Resources` that a resource comes from: its own, a loop's or a SAM resource's. */
  declaredAs(id: string): string {
    const source = this.sam?.generatedBy.get(id) ?? id;
    return this.loops.get(source) ?? source;
  }

  /** What a reference leads to. One that leads nowhere is reported, and its values are the environment's to give. */
  lookUp(name: string, mayBeLeftOut: boolean = false): Made {
    const id = this.sam?.resolve(name) ?? name;
    const cycle = this.order.cycleThrough(id);
    const isDeclared = Object.hasOwn(this.declarations, id);
    const made = isDeclared && !cycle ? this.order.get(id) : undefined;
    if (made) return made;
    if (cycle) this.stack.report(new TemplateError(`resources depend on each other: ${cycle.join(' → ')}`));
    else if (!isDeclared) this.checkName(id);
    else if (!mayBeLeftOut) {
      const hint = 'put the reference inside Fn::If';
      this.stack.report(new TemplateError(`'${id}' is referred to, but its condition is false`, hint));
    }
    return { known: this.stack.environment.resource(id) };
  }

  /** A module, an include or a macro may make a name that is not declared. */
  private checkName(name: string): void {
    if (!this.stack.environment.report || !isKnown(name)) return;
    this.names ??= new DeclaredNames(this.template);
    if (this.names.isOpen('Parameters') || this.names.mayHave('Resources', name)) return;
    const known = [
      ...Object.keys(asMap(this.template.Parameters)),
      ...PSEUDO_PARAMETERS,
      ...this.names.known('Resources'),
    ];
    this.stack.report(new TemplateError(`no parameter or resource named '${name}'`, suggest(name, known)));
  }

  private make(id: string): Made | undefined {
    const { stack } = this;
    const declaration = asMap(own(this.declarations, id));
    const { Type, Condition, DependsOn, ...rest } = withoutChild(declaration);
    // An include may bring the type.
    const type = typeof Type === 'string' ? Type : Object.hasOwn(rest, 'Fn::Transform') ? 'Fn::Transform' : '';
    if (type === '') stack.report(new TemplateError('a resource needs a Type'));
    const exists = Condition === undefined || stack.condition(Condition);
    if (exists === false) return undefined;
    const nameOf = (each: JsonMap[string]): string => stack.attempt(each, () => textOf(each, 'each name in DependsOn'));
    const dependencies = asList(stack.value(DependsOn)).map(nameOf);
    for (const name of dependencies) this.lookUp(name, true);
    const body = {
      ...asMap(stack.value(rest)),
      ...(DependsOn !== undefined && { DependsOn: [...new Set(dependencies)].sort() }),
      ...(exists !== true && { Condition: exists }),
    };
    const generatedBy = this.sam?.generatedBy.get(id);
    const resource = { id, type, body, child: childOf(declaration), declaredAs: this.declaredAs(id), generatedBy };
    return { resource, known: stack.environment.resource(id, resource) };
  }
}
