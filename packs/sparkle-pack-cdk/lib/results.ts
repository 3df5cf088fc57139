import type { CfnElement, Stack } from 'aws-cdk-lib';
import type { IConstruct } from 'constructs';
import type { Builder, LooseResource } from 'sparkleformation';
import type { Core } from './load.js';
import type { Placeholders } from './placeholders.js';
import { isRecord, mapMembers } from './records.js';

/** Reads what the constructs made, in the template's terms. */
export class Results {
  constructor(
    private readonly core: Core,
    private readonly t: Builder,
    private readonly scope: Stack,
    private readonly placeholders: Placeholders,
  ) {}

  /** What `build` returned, with expressions for its tokens and nodes for its constructs. */
  convert(value: unknown): unknown {
    const { Token, isResolvableObject } = this.core;
    if (isConstruct(value)) return this.nodeOf(value);
    const isPlain = ['string', 'number'].includes(typeof value) || Array.isArray(value);
    const isToken = isPlain ? Token.isUnresolved(value) : typeof value === 'object' && isResolvableObject(value);
    if (!isToken) return mapMembers(value, (member) => this.convert(member));
    const resolved = this.placeholders.restore(this.scope.resolve(value));
    return isRecord(resolved) || Array.isArray(resolved) ? this.t.raw(resolved) : resolved;
  }

  resourceAt(path: string): LooseResource {
    const pathOf = ({ node }: IConstruct): string => node.path.slice(this.scope.node.path.length + 1);
    const all = this.scope.node.findAll().filter((each) => this.core.CfnResource.isCfnResource(this.elementOf(each)));
    const found = all.find((each) => pathOf(each) === path);
    if (found) return this.nodeOf(found);
    const known = all.map(pathOf).filter((each) => !/\/(Resource|Default)$/.test(each));
    throw new Error(`no resource has the construct path '${path}'\nknown: ${known.join(', ') || 'none'}`);
  }

  private elementOf(construct: IConstruct | undefined): CfnElement | undefined {
    if (!construct || this.core.CfnElement.isCfnElement(construct)) return construct;
    return this.elementOf(construct.node.defaultChild);
  }

  private nodeOf(construct: IConstruct): LooseResource {
    const element = this.elementOf(construct);
    if (element && element.stack === this.scope) {
      const id: string = this.scope.resolve(element.logicalId);
      const { resources, parameters, outputs, conditions, mappings } = this.t;
      const { CfnResource, CfnOutput, CfnParameter, CfnCondition, CfnMapping } = this.core;
      const section = [
        [CfnResource.isCfnResource(element), resources],
        [element instanceof CfnParameter, parameters],
        [element instanceof CfnOutput, outputs],
        [element instanceof CfnCondition, conditions],
        [element instanceof CfnMapping, mappings],
      ].find(([matches]) => matches)?.[1] as Builder['resources'] | undefined;
      if (section) return section[id];
    }
    const hint = 'return one of its attributes, or a construct inside it';
    throw new Error(`build returned the construct ${construct.node.path}, which has no resource of its own\n${hint}`);
  }
}

function isConstruct(value: unknown): value is IConstruct {
  return typeof value === 'object' && value !== null && Symbol.for('constructs.Construct') in value;
}
