import { type Stack, StackStatus } from '@aws-sdk/client-cloudformation';
import { parseDocument } from '../../../files/document.js';
import { asMap, isMap, type JsonMap, own, put } from '../../../support/values.js';
import type { StackDetails, StackSummary } from '../../contract/driver.js';
import type { Bundle, Values } from '../../contract/provider.js';
import { pathOf } from '../../shared/stack-paths.js';
import { settleDecimals } from '../model/decimals.js';
import { STACK_TYPE } from '../model/keys.js';
import {
  branchesOf,
  fetchStack,
  findStack,
  type LiveBranch,
  outputsOf,
  parametersOf,
  REVIEW,
  requireStack,
  stateOf,
  tagsOf,
} from './lookup.js';
import { asAwsWouldSay } from './moto.js';
import { readPolicies } from './policies.js';
import type { Session } from './session.js';
import { isUploaded } from './upload.js';

/** What is deployed. */
export interface Deployed {
  /** The root's template as CloudFormation holds it. */
  readonly text: string;
  /** With its children embedded, as `print` shows them. */
  readonly document: JsonMap;
  readonly files: Readonly<Record<string, string>>;
  /** The stacks whose templates are in `document`. */
  readonly branches: readonly LiveBranch[];
}

export async function listStacks(session: Session): Promise<StackSummary[]> {
  const StackStatusFilter = Object.values(StackStatus).filter((each) => each !== 'DELETE_COMPLETE' && each !== REVIEW);
  const stacks = await session.all(
    'list the stacks',
    (NextToken) => session.api.listStacks({ StackStatusFilter, NextToken }),
    (page) => page.StackSummaries,
  );
  const roots = stacks.filter((stack) => !stack.ParentId).map(summaryOf);
  return roots.sort((a, b) => (a.name < b.name ? -1 : 1));
}

export async function describeStack(session: Session, name: string): Promise<StackDetails | undefined> {
  const stack = await findStack(session, name);
  if (!stack) return undefined;
  const [root, ...nested] = await branchesOf(session, stack.StackId);
  const template = session.isMoto && (await (await fetchTemplate(session, { id: stack.StackId, path: '' })).parse());
  const nestedOutputs: Record<string, Values> = {};
  for (const { path, id } of nested) put(nestedOutputs, path, outputsOf(await fetchStack(session, id)));
  return {
    ...summaryOf(stack),
    ...(stack.StackStatusReason && { reason: session.secrets.redact(stack.StackStatusReason) }),
    parameters: parametersOf(template ? asAwsWouldSay(stack, template) : stack),
    outputs: outputsOf(stack),
    tags: tagsOf(stack),
    resources: (root?.resources ?? []).map((resource) => ({
      id: resource.LogicalResourceId ?? '',
      type: resource.ResourceType ?? '',
      physicalId: resource.PhysicalResourceId ?? '',
      status: resource.ResourceStatus ?? '',
    })),
    nestedOutputs,
    keepsSecrets: true,
  };
}

function summaryOf(stack: Pick<Stack, 'StackName' | 'StackStatus' | 'CreationTime' | 'LastUpdatedTime'>): StackSummary {
  const { StackName: name = '', StackStatus: status = '' } = stack;
  const updated = (stack.LastUpdatedTime ?? stack.CreationTime)?.toISOString();
  return { name, status, state: stateOf(status), provider: 'aws', ...(updated && { updated }) };
}

export async function readBundle(session: Session, name: string): Promise<Bundle> {
  const { document, files, branches } = await readDeployed(session, (await requireStack(session, name)).StackId);
  const ours = [...(await readPolicies(session, branches))].filter(([, policy]) => policy.ours);
  const stackPolicies = Object.fromEntries(ours.map(([path, policy]) => [path, policy.document]));
  return { document, files, ...(ours.length > 0 && { settings: { stackPolicies } }) };
}

export interface Reading {
  /** A root template that CloudFormation took, but that cannot be read here, counts as empty. */
  readonly lenient?: boolean;
  /** Whether to embed the nested stack at a path. `uploaded`: by `sfn`. All, if absent. */
  embeds?(path: string, uploaded: boolean): boolean;
}

export async function readDeployed(session: Session, stackId: string, reading: Reading = {}): Promise<Deployed> {
  const tree = await branchesOf(session, stackId);
  const branches: LiveBranch[] = [];
  const files: Record<string, string> = {};

  async function read(branch: LiveBranch): Promise<{ text: string; document?: JsonMap }> {
    const { text, file, parse } = await fetchTemplate(session, branch);
    branches.push(branch);
    files[file] = text;
    const document = await (branch.path || reading.lenient ? parse().catch(() => undefined) : parse());
    const resources = asMap(document?.Resources);
    for (const id of Object.keys(resources)) {
      const resource = asMap(own(resources, id));
      const child = tree.find((each) => each.path === pathOf(branch.path, id));
      const { TemplateURL, ...properties } = asMap(resource.Properties);
      const uploaded = isUploaded(TemplateURL);
      if (resource.Type !== STACK_TYPE || !child || reading.embeds?.(child.path, uploaded) === false) continue;
      const { document: Stack } = await read(child);
      // Any other URL is part of what its author wrote, and stays.
      if (Stack)
        put(resources, id, {
          ...resource,
          Properties: { ...(uploaded ? properties : asMap(resource.Properties)), Stack },
        });
    }
    return { text, document };
  }

  const { text, document = {} } = await read(tree[0] ?? { path: '', id: stackId, resources: [] });
  return { text, document, files, branches };
}

async function fetchTemplate(
  session: Session,
  { id, path }: Pick<LiveBranch, 'id' | 'path'>,
): Promise<{ text: string; file: string; parse(): Promise<JsonMap> }> {
  const { TemplateBody: text = '{}' } = await session.call(`read the template of '${id}'`, () =>
    session.api.getTemplate({ StackName: id, TemplateStage: 'Original' }),
  );
  const file = `${path ? `nested/${path}` : 'template'}.${text.trimStart().startsWith('{') ? 'json' : 'yaml'}`;
  const parse = async (): Promise<JsonMap> => {
    const { value, roundDecimals } = await parseDocument(text, file, { booleanKeys: true });
    if (isMap(value)) settleDecimals(value, roundDecimals, session.catalog);
    return asMap(value);
  };
  return { text, file, parse };
}
