import { parseDocument } from '../../../files/document.js';
import { asMap, isMap, type Json, type JsonMap, mapValues, own } from '../../../support/values.js';
import { MASK } from '../../../values/secrets.js';
import type { StackDetails, StackState, StackSummary } from '../../contract/driver.js';
import type { Bundle, Values } from '../../contract/templates.js';
import { pathOf } from '../../neutral/stack-paths.js';
import { deployableFiles } from '../model/files.js';
import { readParameter } from '../model/parameters.js';
import { asKind } from '../model/resolve.js';
import { isTemplateFile } from '../model/syntax.js';
import { addressIn, type Session, type StackAddress, urlOf } from './session.js';

/** What Heat shows in place of a hidden parameter. */
export const HIDDEN = '******';
/** Heat lowers this to its own limit. */
export const EVERY_LEVEL = 'nested_depth=100';

export interface ApiStack {
  readonly stack_name: string;
  readonly stack_status: string;
  readonly stack_status_reason?: string;
  readonly creation_time: string;
  readonly updated_time?: string | null;
  readonly project?: string;
  readonly disable_rollback?: boolean;
  readonly tags?: readonly string[] | null;
  readonly parameters?: Readonly<Record<string, string>>;
  readonly outputs?: readonly { output_key: string; output_value: Json; output_error?: string }[];
}

export interface Linked {
  readonly resource_name: string;
  readonly resource_status: string;
  readonly physical_resource_id?: string | null;
  readonly links: readonly { rel: string; href: string }[];
}

export interface LiveResource {
  readonly stack: string;
  readonly id: string;
  readonly type: string;
  readonly physicalId: string;
  readonly status: string;
  /** The stack that it is, if it is a child or a group. */
  readonly nested?: StackAddress;
}

export function linked({ links }: Linked, rel: string): StackAddress | undefined {
  return addressIn(links.find((link) => link.rel === rel)?.href);
}

/** Without its outputs, which Heat would have to evaluate. */
export function readStack(session: Session, address: StackAddress, signal?: AbortSignal): Promise<ApiStack> {
  return session.call('GET', urlOf(address, '?resolve_outputs=false'), 'stack', { signal });
}

/** The resources of a stack and of all that it nests, parents first. */
export async function liveResources(
  session: Session,
  root: StackAddress,
  signal?: AbortSignal,
): Promise<LiveResource[]> {
  const all = await session.call<(Linked & { resource_type: string })[]>(
    'GET',
    urlOf(root, `/resources?${EVERY_LEVEL}`),
    'resources',
    { signal },
  );
  const within = ({ id }: StackAddress, stack: string): LiveResource[] =>
    all
      .filter((each) => linked(each, 'stack')?.id === id)
      .sort((a, b) => (a.resource_name < b.resource_name ? -1 : 1))
      .flatMap((each) => {
        const { resource_name: name, resource_type: type, resource_status: status } = each;
        const nested = linked(each, 'nested');
        const resource = { stack, id: name, type, physicalId: each.physical_resource_id ?? '', status, nested };
        return [resource, ...(nested ? within(nested, pathOf(stack, name)) : [])];
      });
  return within(root, '');
}

export function stateOf(status: string): StackState {
  if (status.endsWith('_IN_PROGRESS')) return 'busy';
  if (/^(DELETE|SUSPEND)_/.test(status)) return 'broken';
  return /^ROLLBACK_|_FAILED$/.test(status) ? 'failed' : 'ready';
}

function summaryOf({ stack_name: name, stack_status: status, updated_time, creation_time }: ApiStack): StackSummary {
  return { name, status, state: stateOf(status), provider: 'heat', updated: updated_time ?? creation_time };
}

export async function listStacks(session: Session): Promise<StackSummary[]> {
  const { account } = await session.access();
  const stacks = await session.call<ApiStack[]>('GET', '/stacks?sort_keys=stack_name&sort_dir=asc', 'stacks');
  return stacks.filter(({ project = account }) => account === undefined || project === account).map(summaryOf);
}

/** Heat's tags are words. Ours are written as `key=value`, and another tool's word has itself as its value. */
export function tagsOf({ tags }: ApiStack): Record<string, string> {
  const pairs = (tags ?? []).filter(Boolean).map((tag) => /^([^=]+)=(.+)$/s.exec(tag)?.slice(1) ?? [tag, tag]);
  return Object.fromEntries(pairs);
}

/** A stack and each child, by path. A group's own stack has only the outputs that Heat makes up. */
export async function readStackTree(
  session: Session,
  root: StackAddress,
  live: readonly LiveResource[],
): Promise<Map<string, ApiStack>> {
  const tree = new Map([['', await session.call<ApiStack>('GET', urlOf(root), 'stack')]]);
  for (const { stack, id, type, nested } of live) {
    if (nested && isTemplateFile(type) && tree.has(stack))
      tree.set(pathOf(stack, id), await session.call('GET', urlOf(nested), 'stack'));
  }
  return tree;
}

/** Heat calls a stack complete even if an output cannot be evaluated. This is the deepest such output. */
export function failedOutput(session: Session, tree: ReadonlyMap<string, ApiStack>): string | undefined {
  const failures = [...tree].flatMap(([path, { outputs = [] }]) =>
    outputs
      .filter((output) => output.output_error)
      .map((output) => `the output ${pathOf(path, output.output_key)} cannot be evaluated: ${output.output_error}`),
  );
  return failures.length > 0 ? session.secrets.redact(failures.at(-1) as string) : undefined;
}

export async function describeStack(session: Session, address: StackAddress): Promise<StackDetails | undefined> {
  const live = await liveResources(session, address);
  const tree = await readStackTree(session, address, live);
  const stack = tree.get('') as ApiStack;
  if (stack.stack_status === 'DELETE_COMPLETE') return undefined;
  const bundle = await readBundle(session, address);
  const declared = mapValues(asMap(bundle.document.parameters), (declaration) => readParameter(asMap(declaration)));
  const outputsAt = (path: string): Values => {
    const present = (tree.get(path)?.outputs ?? []).filter(({ output_value: value }) => value !== null);
    const sorted = present.sort((a, b) => (a.output_key < b.output_key ? -1 : 1));
    return Object.fromEntries(sorted.map((output) => [output.output_key, output.output_value]));
  };
  const summary = summaryOf(stack);
  const failure = summary.state === 'ready' ? failedOutput(session, tree) : undefined;
  return {
    ...summary,
    ...(failure && { state: 'failed' }),
    reason:
      failure ?? (summary.state === 'ready' ? undefined : session.secrets.redact(stack.stack_status_reason ?? '')),
    parameters: mapValues(declared, (info, name) =>
      info.secret ? MASK : asKind(own(stack.parameters ?? {}, name) ?? null, info.kind),
    ),
    outputs: outputsAt(''),
    tags: tagsOf(stack),
    resources: live
      .filter((each) => each.stack === '')
      .map(({ id, type, physicalId, status }) => ({ id, type, physicalId, status })),
    nestedOutputs: Object.fromEntries([...tree.keys()].slice(1).map((path) => [path, outputsAt(path)])),
    keepsSecrets: true,
    destroyNotes: live
      .filter(({ stack: path }) => !tree.has(path))
      .map(({ stack: path, id, type }) => `${pathOf(path, id)} (${type}) goes with its group`),
  };
}

/** The deployed template, with each child put back into its resource. */
export async function readBundle(session: Session, address: StackAddress): Promise<Bundle> {
  const root = await session.call<JsonMap>('GET', urlOf(address, '/template'), ({ body }) =>
    Object.keys(body).some((key) => /template_?(format)?_?version$/i.test(key)),
  );
  // Any JSON object could be a map of files, so it is known by the children that it must hold. Heat fetches a URL itself.
  const children = Object.values(asMap(root.resources))
    .map((resource) => asMap(resource).type)
    .filter((type) => isTemplateFile(type) && !/^https?:/.test(type));
  const files = await session.call<JsonMap>(
    'GET',
    urlOf(address, '/files'),
    ({ text, body }) =>
      (text.trim() === '{}' || Object.keys(body).length > 0) &&
      children.every((type) => Object.hasOwn(body, String(type))),
  );
  const unused = new Set(Object.keys(files));
  async function expand(template: JsonMap, above: readonly string[]): Promise<JsonMap> {
    for (const resource of Object.values(asMap(template.resources))) {
      const { type } = asMap(resource);
      const text = isTemplateFile(type) && !above.includes(type) ? own(files, type) : undefined;
      if (!isMap(resource) || typeof text !== 'string') continue;
      unused.delete(String(type));
      resource.stack = await expand(asMap((await parseDocument(text, String(type))).value), [...above, String(type)]);
    }
    return template;
  }
  const document = await expand(root, []);
  // Heat keeps the files of earlier deployments. One that nothing names any more may spell out an old secret.
  const named = JSON.stringify(document);
  const attached = [...unused].filter((name) => named.includes(JSON.stringify(name)));
  const settings =
    attached.length > 0 ? { files: Object.fromEntries(attached.map((name) => [name, files[name] ?? ''])) } : undefined;
  return { document, settings, files: deployableFiles(`${address.name}.yaml`, { document, settings }) };
}
