// A name or a URL where an ARN belongs, the reverse, or a resource of the wrong type.
import type { Diagnostic } from '../../../../support/errors.js';
import { asList, asMap, descend, isMap, type Json, own, type Path } from '../../../../support/values.js';
import { splitAtMarks, withoutMarks } from '../../../../values/marks.js';
import type { Referent } from '../../model/catalog/spec.js';
import { isIdentityAttribute } from '../../model/evaluator/attributes.js';
import { isNative } from '../../model/keys.js';
import { PREFIXED_ID, type Reference, type StandIn, type StandIns } from '../evaluated/stand-ins.js';
import { propertyAt } from '../paths.js';
import type { Scenario } from '../scenario.js';
import type { TypedValue } from '../typed-values.js';
import { demandedArn, refusedCharacter } from '../validator/patterns.js';

/** The services of which we know what `Ref` gives and what each property takes. Elsewhere a finding is a warning. */
const WELL_KNOWN =
  /^AWS::(ApiGateway(V2)?|CloudFormation(?=::Custom)|CloudFront|CloudWatch|Cognito|DynamoDB|EC2|ElasticLoadBalancingV2|Events|IAM|Kinesis(Firehose)?|Lambda|Logs|Pipes|S3|Scheduler|SNS|SQS|StepFunctions)::/;
/** In these services one type stands in for another, as an alias does for its function. */
const INTERCHANGEABLE = /^AWS::(KMS|Lambda|S3|SecretsManager)::/;
/** These refuse a policy whose resource or principal is no ARN. Others may store it, and it then matches nothing. */
const CHECKS_POLICIES = /^AWS::(IAM::|S3::BucketPolicy)/;
const FORMS = { arn: 'an ARN', url: 'a URL', name: 'a name or an ID' } as const;

interface Mistake {
  /** What the place takes, such as `an ARN`. */
  readonly takes: string;
  /** The attribute of the same resource that fits. */
  readonly rightAttribute?: string;
  readonly isCertain: boolean;
  /** What the reference gives, if that is no ARN, URL, name or ID. */
  readonly gives?: string;
}

/** Everyday mistakes that the catalog cannot show, by the property and the type that a `Ref` there is to. */
const MISTAKEN_REFS: Readonly<Record<string, Mistake>> = {
  'AllocationId AWS::EC2::EIP': {
    takes: 'an ID',
    gives: 'the address',
    rightAttribute: 'AllocationId',
    isCertain: false,
  },
  'GatewayId AWS::EC2::NatGateway': { takes: 'an internet or VPN gateway, unlike NatGatewayId', isCertain: false },
  'EventSourceArn AWS::SNS::Topic': { takes: 'a queue or a stream', isCertain: false },
};
/** The dimensions by which AWS's metrics name a resource. */
const NAME_DIMENSION = /^((Bucket|Cluster|Function|Queue|Service|Stream|Table|Topic)Name|LoadBalancer|TargetGroup)$/;

export function checkWrongReferences(typed: readonly TypedValue[], sent: Scenario, standIns: StandIns): Diagnostic[] {
  const textsOf = (call: Json): string[] => asList(sent.stack.value(call)).filter((each) => typeof each === 'string');
  return typed.flatMap(({ path, value, kinds, spec, refersTo }) => {
    if (typeof value !== 'object') return [];
    const property = propertyAt(path);
    if (kinds.includes('policy') || property === 'RedrivePolicy') {
      return callsIn(value, path).flatMap(([at, call]) =>
        textsOf(call).flatMap((text) => checkInPolicy(text, at, spec.type, standIns)),
      );
    }
    if (property === 'Dimensions' && NAME_DIMENSION.test(String(asMap(value).Name)))
      return textsOf(asMap(value).Value ?? null).flatMap((text) => checkNames(text, [...path, 'Value'], standIns));
    if (!isMap(value) || !isNative(value)) return [];
    // What is scaled has an ID such as `service/CLUSTER/SERVICE`, or else an ARN.
    if (property === 'ResourceId' && spec.type.startsWith('AWS::ApplicationAutoScaling::'))
      return textsOf(value).flatMap((text) => (/^\w+\//.test(text) ? checkNames(text, path, standIns) : []));
    if (property === 'awslogs-group') return textsOf(value).flatMap((text) => checkNames(text, path, standIns));
    const direct = 'Ref' in value ? standIns.referenceIn(textsOf(value)[0]) : undefined;
    const known = direct && !direct.attribute ? own(MISTAKEN_REFS, `${property} ${direct.type}`) : undefined;
    if (direct && known) return report(direct, known, path, standIns);
    if (/Uri$/.test(property)) return textsOf(value).flatMap((text) => checkInvokeUri(text, path, standIns));
    // A list that is wired to a child arrives as its text.
    const isList = kinds.some((kind) => typeof kind === 'object' && 'list' in kind);
    const texts = refersTo ? textsOf(value).flatMap((text) => (isList ? text.split(',') : text)) : [];
    return texts.flatMap((text) => {
      const reference = standIns.referenceIn(text);
      const mistake = reference && refersTo && misfit(reference, refersTo, property, standIns);
      if (!mistake) return [];
      const isCertain = mistake.isCertain && WELL_KNOWN.test(spec.type) && hasSureForm(reference);
      return report(reference, { ...mistake, isCertain }, path, standIns);
    });
  });
}

/** An attribute's name tells its form, though some URLs are only hosts. What `Ref` gives is only in the documentation. */
function hasSureForm({ type, attribute = '' }: Reference): boolean {
  return WELL_KNOWN.test(type) || /(Arn|Name)$/i.test(attribute);
}

function misfit(reference: Reference, referent: Referent, key: string, standIns: StandIns): Mistake | undefined {
  const { type, attribute } = reference;
  const { targets = [], form, isClosed } = referent;
  const given = standIns.of(reference);
  if (!given) return undefined;
  const types = targets.map((target) => target.slice(0, target.indexOf('.')));
  const fitting = targets.filter((_, at) => types[at] === type).map((target) => target.slice(type.length + 1));
  const isOwn = attribute === undefined || isIdentityAttribute(standIns.catalog, type, attribute);

  if (isClosed && isOwn && !types.some((each) => mayStandFor(type, each, standIns))) {
    // Two resources may have one name, if the template chooses it.
    const isCertain =
      given.form !== 'name' ||
      form === 'arn' ||
      (types[0]?.startsWith('AWS::EC2::') === true && PREFIXED_ID.test(given.text()));
    if (isCertain || !reference.isNamed) return { takes: `an ${[...new Set(types)].join(' or an ')}`, isCertain };
  }
  if (fitting.join() === 'StreamArn' && attribute !== 'StreamArn')
    return { takes: "the ARN of a table's stream", rightAttribute: 'StreamArn', isCertain: true };
  const isDemanded = fitting.length > 0 || /Arn(s|List)?$/i.test(key);
  // SQS takes a queue's name for its URL.
  if (!form || form === given.form || !isDemanded || (form === 'url' && given.form === 'name')) return undefined;
  const rightAttribute = form === 'arn' ? standIns.arnAttribute(type) : fitting[0];
  // The ARN of a type that is not known to fit may be no better.
  return {
    takes: FORMS[form],
    rightAttribute: fitting.length > 0 || targets.length === 0 ? rightAttribute : undefined,
    isCertain: true,
  };
}

/** Whether a reference to one type may give what another is known by, as that to a bucket's policy gives the bucket. */
function mayStandFor(type: string, wanted: string, { catalog }: StandIns): boolean {
  const [service, kind] = [wanted.replace(/\w+$/, ''), wanted.replace(/.*:/, '')];
  const identifier = catalog.spec(type)?.identifier ?? [];
  return (
    type.endsWith(kind) ||
    identifier.some((key) => key.replace(/(Arn|Id|Name)$/i, '').toLowerCase() === kind.toLowerCase()) ||
    (type.startsWith(service) && INTERCHANGEABLE.test(type))
  );
}

/** The functions within a value, and those in the branches of each `Fn::If`. */
function callsIn(value: Json, path: Path): [Path, Json][] {
  const isCall = (each: Json): boolean => isMap(each) && isNative(each) && !('Fn::If' in each);
  const isArgument = (at: Path): boolean => at.slice(path.length).some((key) => /^Fn::(?!If$)/.test(key));
  return descend(value, path, (_, each) => isCall(each)).filter(([at]) => !isArgument(at));
}

function checkInPolicy(text: string, path: Path, owner: string, standIns: StandIns): Diagnostic[] {
  const key = propertyAt(path);
  const isCondition = path.some((each) => /^Arn(Equals|Like)/.test(each)) || /^aws:SourceArn$/i.test(key);
  if (!isCondition && !/^(Resource|NotResource|AWS|deadLetterTargetArn)$/.test(key)) return [];
  const [head = '', mark, ...rest] = splitAtMarks(text);
  const first = standIns.referenceIn(mark);
  // A principal may also be an account's ID, or the unique ID of a role or a user.
  const mayBePrincipal = key === 'AWS' && (!first?.type.startsWith('AWS::IAM::') || first.attribute?.endsWith('Id'));
  if (head === '' && first && !mayBePrincipal) {
    if ((standIns.of(first)?.form ?? 'arn') === 'arn') return [];
    const isChecked = key === 'deadLetterTargetArn' || (!isCondition && CHECKS_POLICIES.test(owner));
    const isCertain = isChecked && hasSureForm(first);
    return [
      report(first, { takes: FORMS.arn, rightAttribute: standIns.arnAttribute(first.type), isCertain }, path, standIns),
    ];
  }
  // An ARN that is built around a name, as SAM's policy templates do, matches nothing if it is given more than that.
  const service = /^arn:[^:]*:([\w-]+):/.exec(withoutMarks(text))?.[1];
  return [mark, ...rest].flatMap((part) => {
    const reference = standIns.referenceIn(part);
    const given = reference && standIns.of(reference);
    if (!given || given.form === 'name' || !new RegExp(`^arn:aws:${service}:|//${service}\\.`).test(given.text()))
      return [];
    const rightAttribute = nameAttribute(reference, standIns);
    return report(reference, { takes: 'a name as part of an ARN', rightAttribute, isCertain: false }, path, standIns);
  });
}

/** Where only names belong, the service may store an ARN or a URL, and then finds nothing by it. */
function checkNames(text: string, path: Path, standIns: StandIns): Diagnostic[] {
  return splitAtMarks(text).flatMap((part) => {
    const reference = standIns.referenceIn(part);
    if (!reference || (standIns.of(reference)?.form ?? 'name') === 'name') return [];
    const attributes = Object.keys(standIns.catalog.spec(reference.type)?.attributes ?? {});
    const rightAttribute = attributes.find((each) => each.endsWith('FullName')) ?? nameAttribute(reference, standIns);
    return report(reference, { takes: 'a name', rightAttribute, isCertain: false }, path, standIns);
  });
}

/** The attribute that gives the name within a reference's ARN or URL. It is empty for `Ref`. */
function nameAttribute(reference: Reference, standIns: StandIns): string | undefined {
  const attributes = Object.keys(standIns.catalog.spec(reference.type)?.attributes ?? {});
  return [...attributes.filter((each) => /^(\w*Name|KeyId)$/.test(each)), ''].find((attribute) => {
    const other = standIns.of({ ...reference, attribute: attribute || undefined });
    return other?.form === 'name' && standIns.of(reference)?.text().includes(other.text());
  });
}

/** API Gateway calls a function by an address that holds its ARN. */
function checkInvokeUri(text: string, path: Path, standIns: StandIns): Diagnostic[] {
  const [, mark] = /:lambda:path\/2015-03-31\/functions\/([^/]+)\/invocations$/.exec(text) ?? [];
  const reference = standIns.referenceIn(mark);
  if (reference?.type !== 'AWS::Lambda::Function' || standIns.of(reference)?.form !== 'name') return [];
  return [report(reference, { takes: "a function's ARN", rightAttribute: 'Arn', isCertain: true }, path, standIns)];
}

/** The validator found that a reference's stand-in breaks a pattern. That counts if any value of its form would. */
export function wrongByPattern(
  reference: Reference,
  pattern: string,
  path: Path,
  standIns: StandIns,
): Diagnostic | undefined {
  const { text, form } = standIns.of(reference) as StandIn;
  const arn = demandedArn(pattern);
  const ownArn = standIns.arnAttribute(reference.type);
  const serviceOf = (attribute?: string): string | undefined =>
    standIns
      .of({ ...reference, attribute })
      ?.text()
      .split(':')[2];
  const isForeign =
    arn?.service !== undefined && arn.service !== serviceOf(form === 'arn' ? reference.attribute : ownArn);
  // The service in a stand-in is made up, unless it is a resource's own ARN and the catalog has the form of that.
  const isOwnArn = [undefined, ownArn, 'StreamArn'].includes(reference.attribute);
  const hasSureService = isOwnArn && (WELL_KNOWN.test(reference.type) || standIns.catalog.spec(reference.type)?.arn);
  if (arn && form === 'arn' && !hasSureService) return undefined;
  const isCertain = hasSureForm(reference) || reference.type === 'AWS::KMS::Key';
  const takes = arn?.service === undefined ? FORMS.arn : `an ARN of ${arn.service}`;
  if (arn && (form !== 'arn' || isForeign))
    return report(reference, { takes, rightAttribute: isForeign ? undefined : ownArn, isCertain }, path, standIns);
  if (form === 'name' || !refusedCharacter(pattern, ':') || !text().includes(':')) return undefined;
  return report(reference, { takes: FORMS.name, isCertain }, path, standIns);
}

function report(
  reference: Reference,
  { takes, rightAttribute, isCertain, gives }: Mistake,
  path: Path,
  standIns: StandIns,
): Diagnostic {
  const { id, type, attribute, wiredFrom } = reference;
  const key = attribute ?? standIns.catalog.spec(type)?.identifier?.join('|');
  const form = standIns.of(reference)?.form;
  const what = form === 'name' ? (/Id$/i.test(key ?? '') ? 'the ID' : 'the name') : `the ${form?.toUpperCase()}`;
  const given = attribute === undefined ? `a Ref to ${id}` : `${id}.${attribute}`;
  const stack = wiredFrom ? ` in ${wiredFrom.stack.join('/') || 'the root stack'}` : '';
  const isRef = rightAttribute === '' || rightAttribute === standIns.catalog.spec(type)?.identifier?.join();
  const exists = isRef || Object.hasOwn(asMap(standIns.catalog.spec(type)?.attributes as Json), rightAttribute ?? '');
  const remedy = isRef
    ? `t.ref('${id}'), or !Ref ${id}`
    : `t.attr('${id}', '${rightAttribute}'), or !GetAtt ${id}.${rightAttribute}`;
  return {
    severity: isCertain ? 'error' : 'warning',
    rule: 'wrong-reference',
    path,
    message: `${propertyAt(path)} takes ${takes}, but ${given}${stack} gives ${gives ?? what} of an ${type}`,
    hint: rightAttribute !== undefined && exists ? `use ${remedy} in YAML` : undefined,
    wiredFrom,
  };
}
