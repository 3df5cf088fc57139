import { isDeepStrictEqual } from 'node:util';
import type {
  Capability,
  DeploymentConfig,
  Parameter,
  RollbackConfiguration,
  Tag,
} from '@aws-sdk/client-cloudformation';
import { SparkleError } from '../../../../support/errors.js';
import { asMap, type JsonMap } from '../../../../support/values.js';
import type { DeployRequest } from '../../../contract/driver.js';
import { pathOf } from '../../../neutral/stack-paths.js';
import { detachChildren } from '../../model/files.js';
import { LANGUAGE_EXTENSIONS, STACK_TYPE } from '../../model/keys.js';
import { asStored, childOf, digest, hasMacros, templatesIn, transformsOf } from '../../model/templates.js';
import { ifRefused } from '../client/errors.js';
import type { Session } from '../client/session.js';
import { bucketName } from '../s3/choose-bucket.js';
import { fitsInline, type StagedTemplate, stageTemplates, stageText } from '../s3/templates.js';
import { type LiveState, readLiveStates } from '../stacks/live-state.js';
import { type LiveStack, tagsOf } from '../stacks/lookup.js';
import { type DeployedTemplates, normalizeMotoParameters, type ReadOptions, readDeployed } from '../stacks/read.js';
import { rollbackConfiguration } from '../stacks/safeguards.js';
import { capabilitiesOf, mergeCapabilities } from './capabilities.js';
import { redeployedTree } from './deployed-tree.js';
import { type ParameterTexts, parametersFor } from './parameters.js';

/** A request in CloudFormation's terms, beside what it would change. */
export interface Submission {
  readonly request: DeployRequest;
  readonly region: string;
  /** Absent for a new stack, like `deployed`. */
  readonly stack?: LiveStack;
  readonly deployed?: DeployedTemplates;
  /** By stack path. It is empty on moto, which does not update a child unless its parent's template says so. */
  readonly live: ReadonlyMap<string, LiveState>;
  /** The templates that are to be deployed, children embedded. */
  readonly document: JsonMap;
  /** A hash of the root's text, which through their URLs covers its children too. */
  readonly digest: string;
  /** Whether the root's text stays the same. */
  readonly sameTemplate: boolean;
  /** Whether the tags and notification topics stay as they are. */
  readonly sameSettings: boolean;
  readonly parameterTexts: ParameterTexts;
  /** The root's parameters that may get a new value. A secret that is given always may. */
  readonly changedParameters: ReadonlySet<string>;
  readonly notes: readonly string[];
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
    readonly RollbackConfiguration?: RollbackConfiguration;
    readonly DeploymentConfig?: DeploymentConfig;
  };
}

/** Reads what is deployed and uploads what is needed. `lastEvent` is the time of the stack's newest event. */
export async function prepareSubmission(
  session: Session,
  request: DeployRequest,
  stack?: LiveStack,
  lastEvent?: Date,
): Promise<Submission> {
  const deployed = stack && (await readDeployed(session, stack.StackId, readOptionsFor(request)));
  const live =
    stack && deployed && !session.isMoto ? await readLiveStates(session, stack, deployed.tree, lastEvent) : new Map();
  const recorded = /:changeSet\/sfn-([0-9a-f]{32})-/.exec(stack?.ChangeSetId ?? '')?.[1];
  const { document, staged, notes = [] } = await templatesToSend(session, request, deployed, live, recorded);
  const hash = staged ? digest(staged.body) : recorded;
  // Characters outside ASCII come back as `?`. The hash in the last change set's name tells if they were the same.
  const isSameText = (body: string, text: string): boolean =>
    body.trim() === text.trim() ||
    (hash === recorded && stack?.StackStatus.includes('ROLLBACK') === false && asStored(body) === asStored(text));
  const topics = request.notificationTopics;
  const current = stack && deployed && session.isMoto ? normalizeMotoParameters(stack, deployed.document) : stack;
  const { Parameters, parameterTexts, changedParameters } = parametersFor(request, document, current);
  const template = staged?.url ? { TemplateURL: staged.url } : staged && { TemplateBody: staged.body };
  return {
    request,
    region: await session.region(),
    stack,
    deployed,
    live,
    document,
    digest: hash ?? 'kept',
    sameTemplate: deployed !== undefined && (!staged || isSameText(staged.body, deployed.text)),
    sameSettings:
      stack !== undefined &&
      isDeepStrictEqual(tagsOf(stack), { ...request.tags }) &&
      (!topics || isDeepStrictEqual(new Set(topics), new Set(stack.NotificationARNs))),
    parameterTexts,
    changedParameters,
    notes,
    input: {
      StackName: request.name,
      ...(template ?? { UsePreviousTemplate: true }),
      Parameters,
      Capabilities: mergeCapabilities(capabilitiesOf(document), request.bundle ? [] : (stack?.Capabilities ?? [])),
      Tags: Object.entries(request.tags).map(([Key, Value]) => ({ Key, Value })),
      NotificationARNs: topics && [...topics],
      RoleARN: session.settings.serviceRoleArn,
      RollbackConfiguration: rollbackConfiguration(request, stack),
      // Express mode turns rollback off unless it is told otherwise.
      DeploymentConfig: request.express ? { Mode: 'EXPRESS', DisableRollback: !request.rollback } : undefined,
    },
  };
}

/** The file behind a user's own `TemplateURL` may have been overwritten, so its old content proves nothing. */
function readOptionsFor({ bundle }: DeployRequest): ReadOptions {
  if (!bundle) return { embeds: (_, uploaded) => uploaded };
  const linked = [...templatesIn(bundle.document)].flatMap(([path, { Resources }]) =>
    Object.entries(asMap(Resources))
      .filter(([, resource]) => asMap(resource).Type === STACK_TYPE && !childOf(resource))
      .map(([id]) => pathOf(path, id)),
  );
  return { lenient: true, embeds: (path) => !linked.includes(path) };
}

/** Without `staged`, the request says `UsePreviousTemplate`. `recorded` is the hash of the text last deployed. */
async function templatesToSend(
  session: Session,
  request: DeployRequest,
  deployed: DeployedTemplates | undefined,
  live: Submission['live'],
  recorded: string | undefined,
): Promise<{ document: JsonMap; staged?: StagedTemplate; notes?: string[] }> {
  if (request.bundle) {
    const { document } = request.bundle;
    return { document, staged: await stageTemplates(session, request, document) };
  }
  if (!deployed) throw new SparkleError({ message: `stack '${request.name}' needs a template`, hint: 'give --file' });
  const { text } = deployed;
  const document = session.isMoto ? deployed.document : await redeployedTree(session, deployed, live);
  const root = detachChildren(document, () => '');
  if (transformsOf(root).length === 0 && !hasMacros(root)) return { document };

  // `UsePreviousTemplate` deploys what a transform made last time, and so ignores the values that it reads.
  const isExact = !text.includes('?') || digest(text) === recorded;
  const canSend = fitsInline(text) || (await bucketName(session, request).catch(ifRefused)) !== undefined;
  if (isExact && canSend) return { document, staged: await stageText(session, request, text) };
  const obstacle = isExact
    ? "it is too large to send without --nesting-bucket or 'sfn bootstrap'"
    : "CloudFormation's copy may have lost characters outside ASCII";
  const hint = 'give the template again with --file';
  if (transformsOf(root).includes(LANGUAGE_EXTENSIONS)) {
    const message = `stack '${request.name}' uses AWS::LanguageExtensions, and its template cannot be sent again`;
    throw new SparkleError({ message: `${message}: ${obstacle}`, hint });
  }
  return { document, notes: [`the template's transforms do not run again, because ${obstacle}; to run them, ${hint}`] };
}
