import type { OpenTemplate } from '../../../dsl/builder/open-template.js';
import { checkOptions, show } from '../../../dsl/definitions/options.js';
import type { ResourceEditor } from '../../../dsl/dialect/dialect.js';
import type { Value, ValueMap } from '../../../dsl/values/value.js';
import { SparkleError } from '../../../support/errors.js';
import { asMap, isMap } from '../../../support/values.js';
import type { Catalog } from '../model/catalog/spec.js';
import { KINDS, type KindName, kindOf, type ResourceKind } from '../model/connections/needs.js';
import { replacePlaceholders } from '../model/sub.js';
import type { Conditions, Guard } from './conditions.js';
import { type Alternative, alternativesAt, attr, call, join, namesIn, ref, splitAndSelect } from './values.js';

const OUTSIDE_FORM = "for a resource of another stack, write { type: 'sqs_queue', arn: t.ref('jobsArn') }";
const PSEUDO_PARAMETERS: ValueMap = { Partition: 'AWS::Partition', Region: 'AWS::Region', Account: 'AWS::AccountId' };

/** The template that is being connected, and the means to read it. */
export interface Scope {
  readonly template: OpenTemplate;
  readonly catalog: Catalog;
  readonly conditions: Conditions;
}

/** One end of a connection: a resource of this template, or of another stack. */
export class End {
  /** Absent for a resource of another stack, which has `outside`. */
  readonly resource: ResourceEditor | undefined;
  readonly outside: ValueMap = {};
  readonly type: string;
  readonly kind: KindName | undefined;
  readonly needs: ResourceKind | undefined;
  /** What messages and logical names call it. */
  readonly label: string;
  /** What distinguishes it from other ends, for the digest in a logical name. */
  readonly identity: Value;
  /** The conditions under which it exists. */
  readonly guard: Guard;

  constructor(
    private readonly scope: Scope,
    given: Value,
  ) {
    const { template, catalog, conditions } = scope;
    if (isMap(given)) {
      const { type, arn } = given;
      const [found, other] = typeof type === 'string' ? (catalog.spec(type) ? [type] : catalog.candidates(type)) : [];
      if (!found || other || !arn || (typeof arn === 'string' && !/^(arn:|\{\{resolve:)/.test(arn))) {
        const problem = found && !other ? `${show(arn)} is not an ARN` : `${show(type)} is not one resource type`;
        const message = type === undefined ? 'this object is no resource, nor a result whose main is one' : problem;
        throw new SparkleError({ message, hint: OUTSIDE_FORM });
      }
      checkOptions('a resource of another stack', given, ['type', 'arn', 'key', 'name', 'streamArn']);
      [this.type, this.outside] = [found, given];
    } else {
      this.resource = template.require(given, OUTSIDE_FORM);
      this.type = this.resource.type as string;
    }
    this.kind = kindOf(this.type);
    this.needs = this.kind && KINDS[this.kind];
    this.label = this.resource?.name ?? `Outside${this.type.split('::').at(-1)}`;
    this.identity = this.outside.arn ?? ref(this.label);
    this.guard = conditions.of(namesIn(this.identity, true));
  }

  toString(): string {
    return this.resource ? `${this.label} (${this.type})` : `the ${this.type} of another stack`;
  }

  get(path: string): Value | undefined {
    return this.resource?.get(['Properties', ...path.split('.')]);
  }

  alternatives(path: string): Alternative[] {
    return alternativesAt(this.resource?.get(['Properties']), path.split('.'));
  }

  isFifo(): boolean {
    return [true, 'true'].includes((this.get('FifoQueue') ?? this.get('FifoTopic')) as string);
  }

  arn(): Value {
    if (!this.resource || this.needs?.ref === 'arn') return this.identity;
    if (this.kind === 'parameter') return parameterArn(this.identity, this.get('Name') ?? '');
    const { attributes = {}, identifier = [] } = this.scope.catalog.spec(this.type) ?? {};
    const names = ['Arn', 'ARN', `${this.type.split('::').at(-1)}Arn`];
    if (names.includes(identifier.join())) return this.identity;
    const attribute = names.find((name) => Object.hasOwn(attributes, name));
    if (attribute) return attr(this.label, attribute);
    throw new SparkleError({ message: `${this} has no attribute for its ARN`, hint: 'give it as { type, arn }' });
  }

  /** Its name and ARN, made from its properties with no reference to it. Undefined if the cloud names it. */
  fixedName(): { name: Value; arn: Value } | undefined {
    const format = this.scope.catalog.spec(this.type)?.arn ?? '';
    const variables = [...format.matchAll(/\$\{(\w+)\}/g)].map(([, each = '']) => each);
    const [key = '', other] = variables.filter((each) => !Object.hasOwn(PSEUDO_PARAMETERS, each));
    // An ARN that holds an ID, or a parent's name, cannot be made from the name.
    if (other || !/Name/.test(key)) return undefined;
    const property = this.get(key) === undefined ? 'Name' : key;
    const name = this.get(property);
    if (name === undefined || this.alternatives(property).some(({ value }) => value === undefined)) return undefined;
    const text = replacePlaceholders(format, (each) => `\${${PSEUDO_PARAMETERS[each] ?? 'Name'}}`);
    return { name, arn: call('Fn::Sub', text, asMap({ Name: name })) };
  }

  /** The name, URL or ARN that a client passes to the service, which is the value of `env`. */
  address(from: Partial<{ name: Value; arn: Value }> = this.outside): Value {
    const { arn, name } = from;
    if (!this.needs || this.needs.envIsArn || this.needs.ref === 'arn') return arn ?? this.arn();
    if (arn === undefined) return this.identity;
    const field = (index: number): Value => splitAndSelect(arn, ':', index);
    if (this.needs.ref === 'url') {
      return join('https://sqs.', field(3), '.', ref('AWS::URLSuffix'), '/', field(4), '/', name ?? field(5));
    }
    if (this.kind === 'parameter') return name ?? splitAndSelect(arn, ':parameter', 1);
    return name ?? (this.kind === 'bucket' ? field(5) : splitAndSelect(arn, '/', 1));
  }
}

/** An ARN has one slash before a parameter's name, whether or not the name starts with one. */
function parameterArn(reference: Value, name: Value): Value {
  const start = call('Fn::Sub', 'arn:${AWS::Partition}:ssm:${AWS::Region}:${AWS::AccountId}:parameter');
  if (typeof name === 'string') return join(start, ...(name.startsWith('/') ? [] : ['/']), reference);
  return join(start, call('Fn::Join', '/', call('Fn::Split', '//', join('/', reference))));
}
