import { isDeepStrictEqual } from 'node:util';
import { asList, asMap, type Json, type JsonMap, own } from '../../../support/values.js';
import { templatesIn } from '../model/templates.js';
import { isUnoffered } from './errors.js';
import { branchesOf, type LiveBranch } from './lookup.js';
import type { Session } from './session.js';

/** A policy cannot be removed, only replaced by one that allows everything. */
const OPEN: JsonMap = { Statement: [{ Effect: 'Allow', Action: 'Update:*', Principal: '*', Resource: '*' }] };

/**
 * How the policies that come from templates begin. A policy has no field for a mark, and only these may be lifted
 * when their template no longer has them: one that somebody set by hand must stay.
 */
const MARK = '{\t \t';

export interface LivePolicy {
  readonly text: string;
  readonly document: JsonMap;
  readonly ours: boolean;
}

/** The texts of one stack's policy through a deployment. */
export type PolicyStep = {
  readonly path: string;
  /** Absent for a stack that does not exist yet. */
  readonly existing?: { readonly id: string; readonly before: string; readonly during: string };
  readonly after: string;
};

const textOf = (policy: JsonMap): string => MARK + JSON.stringify(policy).slice(1);

/** The policies that restrict anything, by stack path. Unless `needed`, the user need not be allowed to read them. */
export async function readPolicies(
  session: Session,
  branches: readonly LiveBranch[],
  needed: boolean = false,
): Promise<Map<string, LivePolicy>> {
  const policies = new Map<string, LivePolicy>();
  for (const { path, id } of branches) {
    try {
      const { StackPolicyBody: text } = await session.call(`read the stack policy of '${id}'`, () =>
        session.api.getStackPolicy({ StackName: id }),
      );
      if (!text?.trim()) continue;
      const document = asMap(JSON.parse(text) as Json);
      if (!isDeepStrictEqual(document, OPEN)) policies.set(path, { text, document, ours: text.startsWith(MARK) });
    } catch (error) {
      if (needed || !isUnoffered(error)) throw error;
    }
  }
  return policies;
}

/** What it takes to give each stack of `document` the policy that is `wanted` for it. */
export async function planPolicies(
  session: Session,
  document: JsonMap,
  wanted: JsonMap,
  branches: readonly LiveBranch[],
): Promise<{ steps: PolicyStep[]; notes: string[] }> {
  const live = await readPolicies(session, branches, Object.keys(wanted).length > 0);
  const steps: PolicyStep[] = [];
  const notes: string[] = [];
  for (const [path, template] of templatesIn(document)) {
    const old = live.get(path);
    const given = own(wanted, path);
    const policy = given === undefined ? OPEN : asMap(given);
    if ((given === undefined && !old?.ours) || isDeepStrictEqual(old?.document ?? OPEN, policy)) continue;
    const branch = branches.find((each) => each.path === path);
    const present = branch?.resources.map((resource) => resource.LogicalResourceId ?? '') ?? [];
    const leaving = present.filter((id) => own(asMap(template.Resources), id) === undefined);
    // An edit to a resource's policy counts at once. Dropping or renaming the resource does not lift its protection.
    const kept = narrow(old?.document ?? OPEN, leaving).filter((each) => each.Effect === 'Deny' && namesIds(each));
    const during = textOf({ Statement: [...narrow(policy, present), ...kept] });
    const existing = branch && { id: branch.id, before: old?.text ?? textOf(OPEN), during };
    steps.push({ path, ...(existing && { existing }), after: textOf(policy) });
    const change =
      given === undefined ? 'is lifted' : !old ? 'is set' : old.ours ? 'changes' : 'replaces one set by hand';
    notes.push(`the stack policy${path && ` of ${path}`} ${change}`);
  }
  return { steps, notes };
}

const idIn = (resource: Json): string | undefined => /^LogicalResourceId\/([^*]+)$/.exec(String(resource))?.[1];
const namesIds = (statement: JsonMap): boolean => asList(statement.Resource).some(idIn);

/** The statements as they bear on these resources. CloudFormation refuses a policy that names any other. */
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

/** Sets the stacks that already exist to their policy for the length of an update, or back. */
export async function holdTo(session: Session, steps: readonly PolicyStep[], when: 'before' | 'during'): Promise<void> {
  for (const { existing } of steps) if (existing) await setPolicy(session, existing.id, existing[when]);
}

/** Sets the final policies, now that every stack and resource that they name exists. */
export async function settlePolicies(session: Session, stackId: string, steps: readonly PolicyStep[]): Promise<void> {
  if (steps.length === 0) return;
  for (const { path, id } of await branchesOf(session, stackId)) {
    const step = steps.find((each) => each.path === path);
    if (step) await setPolicy(session, id, step.after);
  }
}

async function setPolicy(session: Session, StackName: string, StackPolicyBody: string): Promise<void> {
  await session.call(`set the stack policy of '${StackName}'`, () =>
    session.api.setStackPolicy({ StackName, StackPolicyBody }),
  );
}
