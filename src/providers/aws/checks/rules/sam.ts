// What SAM itself refuses. What it passes on is checked in the resources that it generates.
import { show } from '../../../../dsl/definitions/options.js';
import { error, warning } from '../../../../support/diagnostics.js';
import type { Diagnostic } from '../../../../support/errors.js';
import { asList, asMap, type Json, type JsonMap, own } from '../../../../support/values.js';
import type { StackView, ViewedResource } from '../../../contract/checks.js';
import { didYouMean, isTypo } from '../../../shared/check-helpers.js';
import { isNative } from '../../model/keys.js';
import { isSet } from '../../model/sam/drafts.js';
import { EVENT_TYPES, samKind, withGlobals } from '../../model/sam/index.js';
import { POLICY_TEMPLATE_NAMES, policyTemplate } from '../../model/sam/policy-templates.js';
import { propertyAt } from '../paths.js';
import type { TypedValue } from '../typed-values.js';

/** The properties without which SAM refuses an event, by its type. */
const REQUIRED_IN_EVENT: Readonly<Record<string, readonly string[]>> = {
  Api: ['Path', 'Method'],
  Cognito: ['UserPool', 'Trigger'],
  DynamoDB: ['Stream'],
  IoTRule: ['Sql'],
  Kinesis: ['Stream'],
  S3: ['Bucket', 'Events'],
  Schedule: ['Schedule'],
  ScheduleV2: ['ScheduleExpression'],
  SNS: ['Topic'],
  SQS: ['Queue'],
};

/** The same for a resource. No packaging step supplies these. */
const REQUIRED: Readonly<Record<string, readonly string[]>> = {
  Api: ['StageName'],
  Application: ['Location'],
  Connector: ['Source', 'Destination', 'Permissions'],
  LayerVersion: ['ContentUri'],
};

export function checkSam(view: StackView, typed: readonly TypedValue[]): Diagnostic[] {
  if (view.template.Globals === undefined && !view.resources.some(({ type }) => samKind(type))) return [];
  const values = typed.filter(({ spec }) => samKind(spec.type));
  return [
    ...values.flatMap(checkSamValue),
    ...values.flatMap(checkPolicyTemplate),
    ...view.resources.flatMap((resource) => checkCombination(resource, view.template)),
    ...checkEvents(view),
    ...checkIgnoreGlobals(view),
  ];
}

/** The rule has the name that AWS's validator gives it. */
function checkCombination({ name, type, path, body }: ViewedResource, template: JsonMap): Diagnostic[] {
  const kind = samKind(type);
  const properties = kind === undefined ? {} : withGlobals(template, body);
  if (kind === undefined || Object.keys(properties).some((key) => key.startsWith('Fn::'))) return [];
  const has = (key: string): boolean => isSet(properties[key]);
  const faults = [
    ...(own(REQUIRED, kind) ?? []).map((key) => !has(key) && `needs ${key}`),
    kind === 'StateMachine' &&
      has('Definition') === has('DefinitionUri') &&
      'needs one of Definition and DefinitionUri',
    ...(kind === 'Function' ? faultsOfFunction(properties, has) : []),
  ];
  return faults.flatMap((fault) => (fault ? error('E0001', [...path, 'Properties'], `${name} ${fault}`) : []));
}

function faultsOfFunction(properties: JsonMap, has: (key: string) => boolean): (string | false)[] {
  const { PackageType: form = 'Zip', DeadLetterQueue, DeploymentPreference, FunctionUrlConfig } = properties;
  const lacks = (map: Json | undefined, key: string): boolean =>
    Object.keys(asMap(map)).some((each) => !/^(Fn::|Ref$)/.test(each)) && !Object.hasOwn(asMap(map), key);
  // A function may give `AWS::NoValue`.
  const isPlain = (key: string): boolean => has(key) && !isNative(asMap(properties[key]));
  const { Type: queueType } = asMap(DeadLetterQueue);
  const shiftsTraffic =
    isPlain('DeploymentPreference') && String(asMap(DeploymentPreference).Enabled ?? true) === 'true';
  return [
    typeof form === 'string' &&
      !/^(Zip|Image)$/.test(form) &&
      `has the PackageType ${show(form)}, and not Zip or Image`,
    form === 'Zip' &&
      !(has('Runtime') && has('Handler')) &&
      'needs Runtime and Handler, unless its PackageType is Image',
    form === 'Zip' &&
      ['ImageUri', 'ImageConfig'].some(isPlain) &&
      'needs the PackageType Image for ImageUri or ImageConfig',
    form === 'Image' &&
      ['Runtime', 'Handler', 'Layers'].some(isPlain) &&
      'is an image, which has no Runtime, Handler or Layers',
    shiftsTraffic && !has('AutoPublishAlias') && 'needs AutoPublishAlias for its DeploymentPreference',
    isPlain('ProvisionedConcurrencyConfig') &&
      !has('AutoPublishAlias') &&
      'needs AutoPublishAlias for its ProvisionedConcurrencyConfig',
    lacks(FunctionUrlConfig, 'AuthType') && 'needs AuthType in its FunctionUrlConfig',
    (lacks(DeadLetterQueue, 'Type') || lacks(DeadLetterQueue, 'TargetArn')) &&
      'needs Type and TargetArn in its DeadLetterQueue',
    typeof queueType === 'string' &&
      !/^(SQS|SNS)$/.test(queueType) &&
      'needs SQS or SNS as the Type of its DeadLetterQueue',
  ];
}

function checkPolicyTemplate({ path, value }: TypedValue): Diagnostic[] {
  const [[name, given] = [], ...others] = Object.entries(propertyAt(path) === 'Policies' ? asMap(value) : {});
  if (name === undefined || others.length > 0 || /^(Statement$|Ref$|Fn::)/.test(name)) return [];
  const statements = policyTemplate(name);
  if (statements === undefined) {
    // A name that is like no known one may be newer than our list.
    const hint = didYouMean(name, POLICY_TEMPLATE_NAMES);
    const report = POLICY_TEMPLATE_NAMES.some((known) => isTypo(name, known)) ? error : warning;
    return [report('invalid-value', [...path, name], `SAM has no policy template '${name}'`, hint)];
  }
  const needed = new Set([...statements.matchAll(/<(\w+)>/g)].map(([, parameter = '']) => parameter));
  const missing = [...needed].filter((parameter) => !Object.hasOwn(asMap(given), parameter));
  return missing.length > 0 ? [error('E0001', [...path, name], `${name} needs ${missing.join(' and ')}`)] : [];
}

function checkSamValue({ path, value, kinds, spec, fields }: TypedValue): Diagnostic[] {
  if (typeof value === 'string') {
    const isEventType = path.at(-1) === 'Type' && path.at(-3) === 'Events' && !EVENT_TYPES.includes(value);
    if (!isEventType) return [];
    // A name that is like no known one may be newer than this list.
    const hint = didYouMean(value, EVENT_TYPES);
    return [(hint ? error : warning)('invalid-value', path, `${show(value)} is not a type of event`, hint)];
  }
  if (isNative(asMap(value)) || !kinds.every((kind) => typeof kind === 'object' && 'struct' in kind)) return [];
  const isGlobal = path[0] === 'Globals';
  // SAM checks the names at the top. Below it, it passes some on and ignores others. A name that is like
  // no known one may be newer than the catalog.
  const isTop = isGlobal ? path.length <= 2 : fields === spec.properties;
  return Object.keys(asMap(value)).flatMap((key) => {
    if (Object.hasOwn(fields, key) || key.startsWith('Fn::')) return [];
    const hint = didYouMean(key, Object.keys(fields));
    if (!isTop && hint === undefined) return [];
    const owner = isTop && !isGlobal ? spec.type : path.slice(isGlobal ? 0 : -1).join('.');
    return (isTop && (isGlobal || hint) ? error : warning)(
      'F3002',
      [...path, key],
      `${owner} has no property '${key}'`,
      hint,
    );
  });
}

function checkEvents({ resources }: StackView): Diagnostic[] {
  return resources.flatMap(({ type, path, properties }) =>
    Object.entries(samKind(type) ? asMap(properties.Events) : {}).flatMap(([name, event]) => {
      const { Type, Properties } = asMap(event);
      const keys = Object.keys(asMap(Properties));
      const missing = (own(REQUIRED_IN_EVENT, String(Type)) ?? []).filter((key) => !keys.includes(key));
      if (missing.length === 0 || keys.some((key) => key.startsWith('Fn::'))) return [];
      const message = `the ${Type} event ${name} needs ${missing.join(' and ')}`;
      return error('F3003', [...path, 'Properties', 'Events', name], message, 'add it under Properties');
    }),
  );
}

function checkIgnoreGlobals({ template, resources }: StackView): Diagnostic[] {
  return resources.flatMap(({ type, path, body }) => {
    const globals = Object.keys(asMap(asMap(template.Globals)[samKind(type) ?? '']));
    return asList<Json>(body.IgnoreGlobals).flatMap((key) => {
      if (typeof key !== 'string' || key === '*' || globals.length === 0 || globals.includes(key)) return [];
      const message = `IgnoreGlobals names '${key}', which Globals does not set`;
      return error('invalid-value', [...path, 'IgnoreGlobals'], message, didYouMean(key, globals));
    });
  });
}
