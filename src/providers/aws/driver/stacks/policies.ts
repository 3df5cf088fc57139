import { SparkleError } from '../../../../support/errors.js';
import { asList, asMap, type Json, type JsonMap, own } from '../../../../support/values.js';
import { templatesIn } from '../../model/templates.js';
import { hasCode, isUnavailable } from '../client/errors.js';
import type { Session } from '../client/session.js';
import { listStackTree, type StackNode } from './lookup.js';
import { isSamePolicy, type LivePolicy, MAX_POLICY_LENGTH, OPEN, parsePolicy, textOf } from './policy-text.js';

/** The texts of one stack's policy through a deployment. */
export type PolicyStep = {
  readonly path: string;
  /** Absent for a stack that does not exist yet. */
  readonly existing?: { readonly id: string; readonly before: string; readonly during: string };
  readonly after: string;
};

/** The policies that restrict anything, by stack path. Unless `needed`, a refusal to read them is only a notice. */
export async function readPolicies(
  session: Session,
  nodes: readonly StackNode[],
  needed: boolean = false,
): Promise<Map<string, LivePolicy>> {
  const policies = new Map<string, LivePolicy>();
  for (const { path, id } of nodes) {
    try {
      const { StackPolicyBody: text } = await session.call(`read the stack policy of '${id}'`, () =>
        session.api.getStackPolicy({ StackName: id }),
      );
      if (!text?.trim()) continue;
      const policy = parsePolicy(text);
      if (!isSamePolicy(policy.document, OPEN)) policies.set(path, policy);
    } catch (error) {
      if (needed || !isUnavailable(error)) throw error;
      if (hasCode(error, /^AccessDenied/))
        session.notifyOnce(`stack policies are neither shown nor lifted, as they cannot be read: ${error.reason}`);
    }
  }
  return policies;
}

/** The steps that give each stack of `document` its `wanted` policy, and a note for each policy that changes. */
export async function planPolicies(
  session: Session,
  document: JsonMap,
  wanted: JsonMap,
  nodes: readonly StackNode[],
): Promise<{ steps: PolicyStep[]; notes: string[] }> {
  const live = await readPolicies(session, nodes, Object.keys(wanted).length > 0);
  const steps: PolicyStep[] = [];
  const notes: string[] = [];
  for (const [path, template] of templatesIn(document)) {
    const old = live.get(path);
    const given = own(wanted, path);
    const policy = given === undefined ? OPEN : asMap(given);
    if ((given === undefined && !old?.ours) || isSamePolicy(old?.document ?? OPEN, policy)) continue;
    const node = nodes.find((each) => each.path === path);
    const present = node ? existingIds(node) : [];
    const leaving = present.filter((id) => own(asMap(template.Resources), id) === undefined);
    // An edit to a resource's policy counts at once. Dropping or renaming the resource does not lift its protection.
    const kept = narrow(old?.document ?? OPEN, leaving).filter((each) => each.Effect === 'Deny' && namesIds(each));
    const during = textOf({ Statement: [...narrow(policy, present), ...kept] });
    const name = `the stack policy${path && ` of ${path}`}`;
    const after = textOf(policy);
    checkLength(name, [during, textOf({ Statement: narrow(policy, [...present, ...unconditionalIds(template)]) })]);
    if (after.length > MAX_POLICY_LENGTH)
      notes.push(`${name} is too long to set if all its conditional resources exist`);
    const existing = node && { id: node.id, before: old?.text ?? textOf(OPEN), during };
    steps.push({ path, ...(existing && { existing }), after });
    // A resource whose condition is false is not in the live policy. Its step counts only if the update creates it.
    if (node && isInForce(policy, old, template, node)) continue;
    const change =
      given === undefined ? 'is lifted' : !old ? 'is set' : old.ours ? 'changes' : 'replaces one set by hand';
    notes.push(`${name} ${change}`);
  }
  return { steps, notes };
}

/** A policy is set after the deployment, which is too late to learn that it is refused. */
function checkLength(name: string, texts: readonly string[]): void {
  const length = Math.max(...texts.map((text) => text.length));
  if (length <= MAX_POLICY_LENGTH) return;
  throw new SparkleError({
    message: `${name} has ${length} characters, and CloudFormation takes at most ${MAX_POLICY_LENGTH}`,
    hint: 'move some of the resources that have a policy into a nested stack, which has a policy of its own',
  });
}

function unconditionalIds({ Resources }: JsonMap): string[] {
  return Object.entries(asMap(Resources)).flatMap(([id, resource]) => (asMap(resource).Condition ? [] : id));
}

/** Whether a live policy is the wanted one, less the conditional resources that do not exist. */
export function isInForce(wanted: JsonMap, live: LivePolicy | undefined, template: JsonMap, node: StackNode): boolean {
  const Statement = narrow(wanted, [...existingIds(node), ...unconditionalIds(template)]);
  return isSamePolicy(live?.document ?? OPEN, { Statement });
}

const idIn = (resource: Json): string | undefined => /^LogicalResourceId\/([^*]+)$/.exec(String(resource))?.[1];
const namesIds = (statement: JsonMap): boolean => asList(statement.Resource).some(idIn);

function existingIds({ resources }: StackNode): string[] {
  return resources.map(({ id }) => id);
}

/** The statements, limited to these resources. CloudFormation refuses a policy that names one that does not exist. */
function narrow(policy: JsonMap, ids: readonly string[]): JsonMap[] {
  return asList(policy.Statement).flatMap((each) => {
    const statement = asMap(each);
    if (!namesIds(statement)) return [statement];
    const named = asList(statement.Resource);
    const Resource = named.filter((resource) => idIn(resource) === undefined || ids.includes(idIn(resource) ?? ''));
    if (Resource.length === named.length) return [statement];
    return Resource.length > 0 ? [{ ...statement, Resource }] : [];
  });
}

/** Gives the stacks that already exist their policy for the time of the update, or puts the old one back. */
export async function setInterimPolicies(
  session: Session,
  steps: readonly PolicyStep[],
  when: 'before' | 'during',
): Promise<void> {
  for (const { existing } of steps) if (existing) await setPolicy(session, existing.id, existing[when]);
}

/** Sets the final policies, once it is known which stacks and resources exist. */
export async function setFinalPolicies(session: Session, stackId: string, steps: readonly PolicyStep[]): Promise<void> {
  if (steps.length === 0) return;
  for (const node of await listStackTree(session, stackId)) {
    const step = steps.find((each) => each.path === node.path);
    if (!step) continue;
    const Statement = narrow(parsePolicy(step.after).document, existingIds(node));
    await setPolicy(session, node.id, textOf({ Statement }));
  }
}

async function setPolicy(session: Session, StackName: string, StackPolicyBody: string): Promise<void> {
  await session.call(`set the stack policy of '${StackName}'`, () =>
    session.api.setStackPolicy({ StackName, StackPolicyBody }),
  );
}
