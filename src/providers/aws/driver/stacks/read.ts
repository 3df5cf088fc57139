import { type Stack, StackStatus } from '@aws-sdk/client-cloudformation';
import { parseDocument } from '../../../../files/document.js';
import { RequestFailure } from '../../../../support/replies.js';
import { asMap, isMap, type JsonMap, own, put } from '../../../../support/values.js';
import { MASK } from '../../../../values/secrets.js';
import type { StackDetails, StackSummary } from '../../../contract/driver.js';
import type { Bundle } from '../../../contract/templates.js';
import { pathOf } from '../../../neutral/stack-paths.js';
import { STACK_TYPE } from '../../model/keys.js';
import { settleNumeral } from '../../model/numerals.js';
import { readParameter } from '../../model/parameters.js';
import { templatesIn } from '../../model/templates.js';
import { CLOUDFORMATION_YAML } from '../../model/yaml.js';
import type { Session } from '../client/session.js';
import { digestInUrl } from '../s3/templates.js';
import {
  endedWithImport,
  fetchStack,
  findStack,
  type LiveStack,
  listStackTree,
  NEW_IMPORT_LABEL,
  outputsOf,
  parametersOf,
  requireStack,
  type StackNode,
  stateOf,
  tagsOf,
} from './lookup.js';
import { isInForce, readPolicies } from './policies.js';
import { safeguardsOf } from './safeguards.js';

/** The templates of a stack and of those nested in it. */
export interface DeployedTemplates {
  /** The root's template as CloudFormation holds it. */
  readonly text: string;
  /** With its children embedded, as `print` shows them. */
  readonly document: JsonMap;
  readonly files: Readonly<Record<string, string>>;
  /** The text of each template that was read, by stack path. */
  readonly texts: ReadonlyMap<string, string>;
  /** Every stack of the tree. */
  readonly tree: readonly StackNode[];
  /** The stacks whose templates are in `document`. */
  readonly nodes: readonly StackNode[];
}

export async function listStacks(session: Session): Promise<StackSummary[]> {
  const StackStatusFilter = Object.values(StackStatus).filter((each) => each !== 'DELETE_COMPLETE');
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
  const [root, ...nested] = await listStackTree(session, stack.StackId);
  const template = session.isMoto && (await parseTemplate(session, await fetchTemplate(session, stack.StackId), ''));
  const children: [string, Stack | undefined][] = [];
  for (const { path, id } of nested) children.push([path, await fetchStack(session, id)]);
  const exported = [['', stack] as const, ...children].flatMap(([path, each]) =>
    (each?.Outputs ?? []).flatMap(({ OutputKey = '', ExportName }) =>
      ExportName ? [[pathOf(path, OutputKey), ExportName]] : [],
    ),
  );
  return {
    ...summaryOf(stack),
    ...(stack.StackStatusReason && { reason: session.secrets.redact(stack.StackStatusReason) }),
    parameters: parametersOf(template ? normalizeMotoParameters(stack, template) : stack),
    outputs: outputsOf(stack),
    tags: tagsOf(stack),
    resources: (root?.listed ?? []).map(({ id, type, physicalId = '', status }) => ({ id, type, physicalId, status })),
    nestedOutputs: Object.fromEntries(children.map(([path, child]) => [path, outputsOf(child)])),
    ...(exported.length > 0 && { exportNames: Object.fromEntries(exported) }),
    keepsSecrets: true,
    ...safeguardsOf(stack),
    ...(endedWithImport(stack, NEW_IMPORT_LABEL) && { isPartlyCreated: true }),
  };
}

/** moto shows a list as Python writes it, and some of its releases do not mask secrets. */
export function normalizeMotoParameters(stack: LiveStack, template: JsonMap): LiveStack {
  const Parameters = stack.Parameters?.map(({ ParameterKey = '', ParameterValue: value = '' }) => {
    const { secret, kind } = readParameter(asMap(own(asMap(template.Parameters), ParameterKey)));
    const items = kind === 'list' ? /^\[(.*)\]$/s.exec(value)?.[1]?.split(', ') : undefined;
    const text = items?.map((item) => item.replace(/^(['"])(.*)\1$/s, '$2')).join(',') ?? value;
    return { ParameterKey, ParameterValue: secret ? MASK : text };
  });
  return { ...stack, Parameters };
}

function summaryOf(stack: Pick<Stack, 'StackName' | 'StackStatus' | 'CreationTime' | 'LastUpdatedTime'>): StackSummary {
  const { StackName: name = '', StackStatus: status = '' } = stack;
  const updated = (stack.LastUpdatedTime ?? stack.CreationTime)?.toISOString();
  return { name, status, state: stateOf(status), provider: 'aws', ...(updated && { updated }) };
}

/** With `next`, a policy that lacks only the resources whose condition is false is given as `next` has it. */
export async function readBundle(session: Session, name: string, next?: Bundle): Promise<Bundle> {
  const { document, files, nodes } = await readDeployed(session, (await requireStack(session, name)).StackId);
  const live = await readPolicies(session, nodes);
  const templates = templatesIn(next?.document ?? {});
  const policies = nodes.flatMap((node): [string, JsonMap][] => {
    const policy = live.get(node.path);
    const wanted = own(asMap(next?.settings?.stackPolicies), node.path);
    if (isMap(wanted) && isInForce(wanted, policy, templates.get(node.path) ?? {}, node)) return [[node.path, wanted]];
    return policy?.ours ? [[node.path, policy.document]] : [];
  });
  return { document, files, ...(policies.length > 0 && { settings: { stackPolicies: Object.fromEntries(policies) } }) };
}

export interface ReadOptions {
  /** If set, a root template that cannot be parsed counts as empty. */
  readonly lenient?: boolean;
  /** Whether to embed the nested stack at a path. `uploaded` says if `sfn` uploaded it. The default embeds all. */
  embeds?(path: string, uploaded: boolean): boolean;
}

export async function readDeployed(
  session: Session,
  stackId: string,
  options: ReadOptions = {},
): Promise<DeployedTemplates> {
  const tree = await listStackTree(session, stackId);
  const nodes: StackNode[] = [];
  const texts = new Map<string, string>();

  async function read(node: StackNode): Promise<{ text: string; document?: JsonMap }> {
    const text = await fetchTemplate(session, node.id);
    const parse = (): Promise<JsonMap> => parseTemplate(session, text, node.path);
    nodes.push(node);
    texts.set(node.path, text);
    const document = await (node.path || options.lenient ? parse().catch(() => undefined) : parse());
    const resources = asMap(document?.Resources);
    for (const id of Object.keys(resources)) {
      const resource = asMap(own(resources, id));
      const child = tree.find((each) => each.path === pathOf(node.path, id));
      const { TemplateURL, ...properties } = asMap(resource.Properties);
      const uploaded = digestInUrl(TemplateURL) !== undefined;
      if (resource.Type !== STACK_TYPE || !child || options.embeds?.(child.path, uploaded) === false) continue;
      const { document: Stack } = await read(child);
      // Any other URL is part of what its author wrote, and stays.
      const kept = uploaded ? properties : asMap(resource.Properties);
      if (Stack) put(resources, id, { ...resource, Properties: { ...kept, Stack } });
    }
    return { text, document };
  }

  const { text, document = {} } = await read(tree[0] ?? { path: '', id: stackId, resources: [], listed: [] });
  const files = Object.fromEntries([...texts].map(([path, each]) => [fileNameOf(each, path), each]));
  return { text, document, files, texts, tree, nodes };
}

async function fetchTemplate(session: Session, id: string): Promise<string> {
  const { TemplateBody } = await session.call(`read the template of '${id}'`, () =>
    session.api.getTemplate({ StackName: id, TemplateStage: 'Original' }),
  );
  if (TemplateBody === undefined) throw new RequestFailure(`CloudFormation gave no template for '${id}'`);
  return TemplateBody;
}

export async function parseTemplate(session: Session, text: string, path: string): Promise<JsonMap> {
  const { value, settleNumerals } = await parseDocument(text, fileNameOf(text, path), CLOUDFORMATION_YAML);
  settleNumerals((numeral, at) => settleNumeral(asMap(value), numeral, at, session.catalog));
  return asMap(value);
}

function fileNameOf(text: string, path: string): string {
  return `${path ? `nested/${path}` : 'template'}.${text.trimStart().startsWith('{') ? 'json' : 'yaml'}`;
}
