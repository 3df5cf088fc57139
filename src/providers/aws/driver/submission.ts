import { isDeepStrictEqual } from 'node:util';
import type { Capability, Parameter, Tag } from '@aws-sdk/client-cloudformation';
import { SparkleError } from '../../../support/errors.js';
import { asMap, type JsonMap, own } from '../../../support/values.js';
import type { DeployRequest } from '../../contract/driver.js';
import { pathOf } from '../../shared/stack-paths.js';
import { LANGUAGE_EXTENSIONS, STACK_TYPE } from '../model/keys.js';
import { readParameter } from '../model/parameters.js';
import { asStored, childOf, digest, templatesIn, transformsOf } from '../model/templates.js';
import { capabilitiesOf, withCapabilities } from './capabilities.js';
import { type LiveStack, parametersOf, tagsOf } from './lookup.js';
import { asAwsWouldSay } from './moto.js';
import { type Deployed, type Reading, readDeployed } from './read.js';
import { parameterText, type Session } from './session.js';
import { stage } from './upload.js';

/** A request in CloudFormation's terms, beside what it would change. */
export interface Submission {
  readonly request: DeployRequest;
  /** Absent for a new stack, like `deployed`. */
  readonly stack?: LiveStack;
  readonly deployed?: Deployed;
  readonly document: JsonMap;
  /** Identifies the root's text and, through their URLs, all its children's. */
  readonly digest: string;
  readonly sameTemplate: boolean;
  /** Whether the tags and notification topics stay as they are. */
  readonly sameSettings: boolean;
  /** The root's parameters that may have a new value. A secret that is given always may. */
  readonly changedParameters: ReadonlySet<string>;
  readonly input: {
    readonly StackName: string;
    readonly TemplateBody?: string;
    readonly TemplateURL?: string;
    readonly UsePreviousTemplate?: boolean;
    readonly Parameters: Parameter[];
    readonly Capabilities: Capability[];
    readonly Tags: Tag[];
    readonly NotificationARNs?: string[];
    readonly RoleARN?: string;
  };
}

export async function prepare(session: Session, request: DeployRequest, stack?: LiveStack): Promise<Submission> {
  const deployed = stack && (await readDeployed(session, stack.StackId, readingFor(request)));
  const document = request.bundle?.document ?? keptTemplate(request, deployed);
  const staged = request.bundle && (await stage(session, request, document));
  const recorded = /:changeSet\/sfn-([0-9a-f]{32})-/.exec(stack?.ChangeSetId ?? '')?.[1];
  const hash = staged ? digest(staged.body) : recorded;
  // What is not ASCII comes back as `?`, so the name of the last change set tells whether it was the same letter.
  const sameText = (body: string, text: string): boolean =>
    body === text.trim() ||
    (hash === recorded && stack?.StackStatus.includes('ROLLBACK') === false && asStored(body) === asStored(text));
  const topics = request.notificationTopics;
  const { Parameters, changedParameters } = parametersFor(
    request,
    document,
    stack && deployed && session.isMoto ? asAwsWouldSay(stack, deployed.document) : stack,
  );
  return {
    request,
    stack,
    deployed,
    document,
    digest: hash ?? 'kept',
    sameTemplate: deployed !== undefined && (!staged || sameText(staged.body, deployed.text)),
    sameSettings:
      stack !== undefined &&
      isDeepStrictEqual(tagsOf(stack), { ...request.tags }) &&
      (!topics || isDeepStrictEqual(new Set(topics), new Set(stack.NotificationARNs))),
    changedParameters,
    input: {
      StackName: request.name,
      ...(staged
        ? staged.url
          ? { TemplateURL: staged.url }
          : { TemplateBody: staged.body }
        : { UsePreviousTemplate: true }),
      Parameters,
      Capabilities: withCapabilities(capabilitiesOf(document), staged ? [] : (stack?.Capabilities ?? [])),
      Tags: Object.entries(request.tags).map(([Key, Value]) => ({ Key, Value })),
      NotificationARNs: topics && [...topics],
      RoleARN: session.settings.serviceRoleArn,
    },
  };
}

/** The file behind a URL that stays may have been overwritten, so what it held says nothing of what is to come. */
function readingFor({ bundle }: DeployRequest): Reading {
  if (!bundle) return { embeds: (_, uploaded) => uploaded };
  const linked = [...templatesIn(bundle.document)].flatMap(([path, { Resources }]) =>
    Object.entries(asMap(Resources))
      .filter(([, resource]) => asMap(resource).Type === STACK_TYPE && !childOf(resource))
      .map(([id]) => pathOf(path, id)),
  );
  return { lenient: true, embeds: (path) => !linked.includes(path) };
}

function keptTemplate(request: DeployRequest, deployed: Deployed | undefined): JsonMap {
  if (!deployed) throw new SparkleError({ message: `stack '${request.name}' needs a template`, hint: 'give --file' });
  if (transformsOf(deployed.document).includes(LANGUAGE_EXTENSIONS)) {
    throw new SparkleError({
      message: `stack '${request.name}' uses AWS::LanguageExtensions, so its deployed template would ignore new values`,
      hint: 'give the template again with --file',
    });
  }
  return deployed.document;
}

function parametersFor(
  request: DeployRequest,
  document: JsonMap,
  stack: LiveStack | undefined,
): { Parameters: Parameter[]; changedParameters: Set<string> } {
  for (const [name, value] of Object.entries(request.parameters)) {
    if (!Array.isArray(value) || !value.some((item) => parameterText(item).includes(','))) continue;
    throw new SparkleError({
      message: `an item of the parameter '${name}' holds a comma, at which CloudFormation would split it`,
      hint: 'write each item apart, or make the parameter a String',
    });
  }
  const current = stack ? parametersOf(stack) : {};
  const Parameters: Parameter[] = Object.entries(request.parameters).map(([ParameterKey, value]) => ({
    ParameterKey,
    ParameterValue: parameterText(value),
  }));
  const changedParameters = new Set<string>();
  for (const [name, declaration] of Object.entries(asMap(document.Parameters))) {
    const given = own(request.parameters, name);
    if (given === undefined && request.keep.includes(name) && own(current, name) !== undefined) {
      Parameters.push({ ParameterKey: name, UsePreviousValue: true });
      continue;
    }
    const value = given ?? asMap(declaration).Default;
    const hidden = readParameter(asMap(declaration)).secret;
    if (hidden || value === undefined || parameterText(value) !== own(current, name)) changedParameters.add(name);
  }
  return { Parameters, changedParameters };
}
