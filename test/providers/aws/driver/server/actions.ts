// The API's actions, each with the refusals that a client must cope with.

import { describeChanges, makeChangeSet } from './change-sets.js';
import type { Cloud } from './cloud.js';
import { driftActions } from './drift.js';
import { readTemplate, same, sameButForRemarks } from './evaluate.js';
import { exportActions } from './exports.js';
import { checkImportRequest, makeImportSet, runImport } from './imports.js';
import { checkPolicy } from './policies.js';
import { checkDeletable, checkUpdatable, recoveryActions, statusOf, triggersOf } from './recovery.js';
import { ACCOUNT } from './s3.js';
import { invalid, Refusal } from './wire.js';

const asAws = ({ NoEcho }, value) => (NoEcho ? '****' : value);
const asMoto = ({ Type }, value) => (Type.includes('List') ? `['${value.split(',').join("', '")}']` : value);

const shownParameters = ({ template, values, resolved }, show = asAws) =>
  Object.entries(values).map(([ParameterKey, value]) => ({
    ParameterKey,
    ParameterValue: show(template.Parameters[ParameterKey], value),
    ResolvedValue: resolved[ParameterKey] === value ? undefined : resolved[ParameterKey],
  }));

function executionStatus({ started, ended, failure, root, isObsolete }) {
  if (!started) return isObsolete ? 'OBSOLETE' : failure || root ? 'UNAVAILABLE' : 'AVAILABLE';
  return ended ?? 'EXECUTE_IN_PROGRESS';
}

export function actionsOf(cloud: Cloud) {
  const page = (name: string, items: unknown[], token?: string) => {
    const [start, end] = [Number(token ?? 0), Number(token ?? 0) + cloud.pageSize];
    return { [name]: items.slice(start, end), NextToken: end < items.length ? end : undefined };
  };
  const summary = (stack) => ({
    StackId: stack.id,
    StackName: stack.name,
    StackStatus: stack.status,
    StackStatusReason: stack.reason,
    CreationTime: stack.created.toISOString(),
    LastUpdatedTime: stack.updated?.toISOString(),
    ParentId: cloud.plain ? undefined : stack.parent?.id,
  });
  const changeSet = ({ ChangeSetName: name }) => {
    const set = cloud.changeSets.find((each) => each.id === name || each.name === name);
    if (!set) throw new Refusal('ChangeSetNotFound', `ChangeSet [${name}] does not exist`, 404);
    return set;
  };
  const textOf = (input, stack?) => {
    if (Buffer.byteLength(input.TemplateBody ?? '') > 51_200) throw invalid("Value at 'templateBody' is too long");
    return input.UsePreviousTemplate ? stack.text : (input.TemplateBody ?? cloud.download(input.TemplateURL));
  };
  const targetOf = (input, stack?) => {
    const given = {};
    for (const { ParameterKey: key, ParameterValue, UsePreviousValue } of input.Parameters ?? []) {
      given[key] = UsePreviousValue ? (cloud.plain ? stack?.given : stack?.values)?.[key] : ParameterValue;
      if (given[key] === undefined) throw invalid(`Invalid input for parameter key ${key}`);
    }
    const text = textOf(input, stack);
    const needed =
      /AWS::IAM::|Custom::Privileged/.test(text) && !input.Capabilities?.some((each) => each.endsWith('_IAM'));
    if (needed) throw new Refusal('InsufficientCapabilitiesException', 'Requires capabilities : [CAPABILITY_IAM]');
    const topics = input.NotificationARNs ?? stack?.topics ?? [];
    // With `UsePreviousTemplate`, what a transform made last time is used again, whatever the new values are.
    const expandedBefore = Boolean(input.UsePreviousTemplate && stack.template.Transform);
    const role = input.RoleARN ?? stack?.role;
    const [tags, triggers] = [input.Tags ?? stack?.tags ?? [], triggersOf(input, stack)];
    return cloud.target(text, given, { given, tags, topics, role, triggers, expandedBefore });
  };

  const tokens = new Set<string>();
  /** A request that was carried out is refused when it comes again. moto does not look at tokens. */
  const once = (action) => (input) => {
    if (tokens.has(input.ClientRequestToken)) throw new Refusal('TokenAlreadyExistsException', 'The token is in use');
    const result = action(input);
    if (input.ClientRequestToken && !cloud.plain) tokens.add(input.ClientRequestToken);
    return result;
  };
  const directTarget = (input, stack?) => {
    const target = targetOf(input, stack);
    if (target.template.Transform && !input.Capabilities?.includes('CAPABILITY_AUTO_EXPAND'))
      throw new Refusal('InsufficientCapabilitiesException', 'Requires capabilities : [CAPABILITY_AUTO_EXPAND]');
    return { ...target, noRollback: input.DisableRollback === 'true' };
  };
  function* execute(set, noRollback: boolean) {
    const target = { ...set.target, changeSetId: set.id, noRollback };
    yield* set.imports ? runImport(cloud, set) : cloud.deploy(set.stack, target, !noRollback);
    set.ended = /ROLLBACK|FAILED/.test(set.stack.status) ? 'EXECUTE_FAILED' : 'EXECUTE_COMPLETE';
  }

  const changeSets = {
    CreateChangeSet(input) {
      const isImport = input.ChangeSetType === 'IMPORT';
      let stack =
        isImport || input.ChangeSetType === 'CREATE' ? cloud.lookUp(input.StackName) : cloud.find(input.StackName);
      if (cloud.changeSets.some((each) => each.name === input.ChangeSetName)) {
        throw new Refusal('AlreadyExistsException', `ChangeSet ${input.ChangeSetName} already exists`);
      }
      if (input.ChangeSetType === 'CREATE' && stack?.template) throw invalid(`Stack [${stack.name}] already exists`);
      if (input.ChangeSetType === 'UPDATE') checkUpdatable(stack);
      else if (input.DeploymentMode) throw invalid('A drift-aware change set must be of the type UPDATE');
      const target = targetOf(input, stack);
      if (isImport) checkImportRequest(input, stack, target);
      else if (input.ResourcesToImport) throw invalid('ResourcesToImport needs the change set type IMPORT');
      stack ??= cloud.add(input.StackName);
      if (stack.events.length === 0) cloud.emit(stack, 'REVIEW_IN_PROGRESS', 'User Initiated');
      const options = {
        importsExisting: input.ImportExistingResources === 'true',
        revertsDrift: input.DeploymentMode === 'REVERT_DRIFT',
        unchecked: input.DisableValidation === 'true',
      };
      const set = isImport
        ? makeImportSet(cloud, input.ChangeSetName, stack, target, input.ResourcesToImport)
        : makeChangeSet(
            cloud,
            input.ChangeSetName,
            stack,
            { ...target, options },
            input.IncludeNestedStacks === 'true',
          );
      return { Id: set.id, StackId: stack.id };
    },
    DescribeChangeSet(input) {
      const set = changeSet(input);
      const ids = { ChangeSetId: set.id, StackId: set.stack?.id, RootChangeSetId: set.root?.id };
      if (set.looks++ === 0 && (!set.root || set.stalled))
        return { ...ids, Status: 'CREATE_IN_PROGRESS', ExecutionStatus: 'UNAVAILABLE' };
      return {
        ...ids,
        Status: set.failure ? 'FAILED' : 'CREATE_COMPLETE',
        StatusReason: input.IncludePropertyValues === 'true' ? set.warning : set.failure,
        ExecutionStatus: executionStatus(set),
        Parameters: shownParameters(set.target),
        ...page(
          'Changes',
          describeChanges(set, input.IncludePropertyValues === 'true').map((ResourceChange) => ({ ResourceChange })),
          input.NextToken,
        ),
      };
    },
    DescribeEvents(input) {
      const { name: HookType, reason: HookStatusReason } = cloud.hook ?? {};
      const hooks = HookType ? [{ HookType, HookStatus: 'HOOK_COMPLETE_FAILED', HookStatusReason }] : [];
      return page('OperationEvents', [...changeSet(input).findings, ...hooks], input.NextToken);
    },
    ListHookResults({ TargetId }) {
      changeSet({ ChangeSetName: TargetId });
      const { name: TypeName, reason: HookStatusReason } = cloud.hook ?? {};
      return { HookResults: TypeName ? [{ TypeName, Status: 'HOOK_COMPLETE_FAILED', HookStatusReason }] : [] };
    },
    ListChangeSets(input) {
      const sets = cloud.changeSets.filter((set) => set.stack === cloud.find(input.StackName) && !set.started);
      return page(
        'Summaries',
        sets.map((set) => ({ ChangeSetId: set.id })),
        input.NextToken,
      );
    },
    DeleteChangeSet(input) {
      const set = changeSet(input);
      cloud.changeSets = cloud.changeSets.filter((each) => each !== set && each.root !== set);
    },
    ExecuteChangeSet(input) {
      const set = changeSet(input);
      if (executionStatus(set) !== 'AVAILABLE') throw new Refusal('InvalidChangeSetStatus', 'It cannot be executed');
      set.started = true;
      cloud.changeSets = cloud.changeSets.filter((each) => each.root !== set);
      for (const other of cloud.changeSets) other.isObsolete ||= (other.root ?? other).stack === set.stack;
      cloud.start(execute(set, input.DisableRollback === 'true'));
    },
  };

  const direct = {
    CreateStack: once((input) => {
      if (cloud.lookUp(input.StackName))
        throw new Refusal('AlreadyExistsException', `Stack [${input.StackName}] already exists`);
      const target = directTarget(input);
      const stack = cloud.add(input.StackName);
      cloud.start(cloud.deploy(stack, target, !target.noRollback));
      return { StackId: stack.id };
    }),
    UpdateStack: once((input) => {
      const stack = cloud.find(input.StackName);
      checkUpdatable(stack);
      const target = directTarget(input, stack);
      const compared = cloud.plain ? ['text', 'values'] : ['resolved', 'tags', 'topics', 'role', 'triggers'];
      const isAlwaysUpdated =
        !cloud.plain && (target.template.Transform || [...stack.resources.values()].some((resource) => resource.child));
      const isSame =
        sameButForRemarks(target.template, stack.template) && compared.every((key) => same(target[key], stack[key]));
      if (isSame && !isAlwaysUpdated) throw invalid('No updates are to be performed.');
      cloud.start(cloud.deploy(stack, target, !target.noRollback));
      return { StackId: stack.id };
    }),
  };

  return {
    ...direct,
    ...exportActions(cloud, page),
    ...(!cloud.plain && { ...changeSets, ...recoveryActions(cloud), ...driftActions(cloud, page) }),
    DescribeStacks({ StackName }) {
      const stack = cloud.find(StackName);
      const Outputs = Object.entries(stack.outputs ?? {}).map(([OutputKey, OutputValue]) => ({
        OutputKey,
        OutputValue,
        ExportName: stack.exportNames?.[OutputKey],
      }));
      const rest = {
        Tags: stack.tags,
        NotificationARNs: stack.topics,
        ChangeSetId: stack.changeSetId,
        RoleARN: stack.role,
        EnableTerminationProtection: stack.isProtected ?? false,
        RollbackConfiguration: stack.triggers,
      };
      return {
        Stacks: [
          { ...summary(stack), Parameters: shownParameters(stack, cloud.plain ? asMoto : asAws), Outputs, ...rest },
        ],
      };
    },
    ListStacks({ StackStatusFilter, NextToken }) {
      const stacks = cloud.stacks.filter((stack) => StackStatusFilter?.includes(stack.status) ?? true);
      return page('StackSummaries', stacks.map(summary), NextToken);
    },
    ListStackResources({ StackName, NextToken }) {
      const resources = [...cloud.find(StackName).resources.values()].map((resource) => ({
        LogicalResourceId: resource.id,
        PhysicalResourceId: resource.physicalId,
        ResourceType: resource.type,
        ...statusOf(cloud.find(StackName), resource.id),
        LastUpdatedTimestamp: resource.updated?.toISOString(),
      }));
      return page('StackResourceSummaries', resources, NextToken);
    },
    // Pages are counted from the newest event, so one that arrives between two of them shows the same event twice.
    DescribeStackEvents: ({ StackName, NextToken }) =>
      page('StackEvents', cloud.find(StackName, `[${StackName}]`).events, NextToken),
    GetTemplate: ({ StackName }) => ({ TemplateBody: cloud.find(StackName).text.replace(/\P{ASCII}/gu, '?') }),
    ValidateTemplate(input) {
      readTemplate(textOf(input));
    },
    // Nothing promises that a policy comes back with its whitespace.
    GetStackPolicy({ StackName }) {
      const { policy } = cloud.find(StackName);
      return {
        StackPolicyBody: policy?.startsWith('{\t') ? policy : policy && JSON.stringify(JSON.parse(policy), null, 2),
      };
    },
    SetStackPolicy({ StackName, StackPolicyBody }) {
      const stack = cloud.find(StackName);
      if (stack.status.endsWith('IN_PROGRESS')) throw invalid(`SetStackPolicy cannot be called in ${stack.status}`);
      checkPolicy(stack, StackPolicyBody);
      stack.policy = StackPolicyBody;
    },
    DeleteStack({ StackName, ClientRequestToken: token, RetainResources }) {
      const stack = cloud.find(StackName);
      if (token && token === stack.token) throw new Refusal('TokenAlreadyExistsException', 'The token is in use');
      checkDeletable(stack, { RetainResources });
      stack.token = token;
      cloud.changeSets = cloud.changeSets.filter((set) => (set.root ?? set).stack !== stack);
      cloud.start(cloud.destroy(stack, RetainResources));
    },
    GetCallerIdentity: () => ({ Account: ACCOUNT }),
    AssumeRole: () => ({
      Credentials: {
        AccessKeyId: 'assumed',
        SecretAccessKey: 'x',
        SessionToken: 'y',
        Expiration: '2099-01-01T00:00:00Z',
      },
    }),
  };
}
