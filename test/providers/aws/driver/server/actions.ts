// The API's actions, each with the refusals that a client must cope with.

import { describeChanges, makeChangeSet } from './change-sets.js';
import type { Cloud } from './cloud.js';
import { driftActions } from './drift.js';
import { readTemplate, same } from './evaluate.js';
import { checkImportRequest, makeImportSet, runImport } from './imports.js';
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
        StatusReason: set.failure,
        ExecutionStatus: set.started ? 'EXECUTE_IN_PROGRESS' : set.failure || set.root ? 'UNAVAILABLE' : 'AVAILABLE',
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
      const sets = cloud.changeSets.filter((set) => set.stack === cloud.find(input.StackName));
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
      if (set.started || set.failure || set.root) throw new Refusal('InvalidChangeSetStatus', 'It cannot be executed');
      set.started = true;
      cloud.changeSets = cloud.changeSets.filter((each) => each === set || (each.root ?? each).stack !== set.stack);
      if (set.imports) return cloud.start(runImport(cloud, set));
      // As the API's model has it, rollback is off unless it is asked for.
      const rollback = input.DisableRollback === 'false';
      cloud.start(cloud.deploy(set.stack, { ...set.target, changeSetId: set.id, noRollback: !rollback }, rollback));
    },
  };

  const direct = {
    CreateStack(input) {
      if (cloud.lookUp(input.StackName)) throw new Refusal('AlreadyExistsException', 'The stack already exists');
      const target = targetOf(input);
      const stack = cloud.add(input.StackName);
      cloud.start(cloud.deploy(stack, target, true));
      return { StackId: stack.id };
    },
    UpdateStack(input) {
      const stack = cloud.find(input.StackName);
      checkUpdatable(stack);
      const target = targetOf(input, stack);
      const compared = cloud.plain ? ['text', 'values'] : ['text', 'resolved', 'tags', 'topics', 'role', 'triggers'];
      const hasChildren = !cloud.plain && [...stack.resources.values()].some((resource) => resource.child);
      if (!hasChildren && compared.every((key) => same(target[key], stack[key]))) {
        throw invalid('No updates are to be performed.');
      }
      cloud.start(cloud.deploy(stack, target, true));
    },
  };

  return {
    ...direct,
    ...(!cloud.plain && { ...changeSets, ...recoveryActions(cloud), ...driftActions(cloud, page) }),
    DescribeStacks({ StackName }) {
      const stack = cloud.find(StackName);
      const Outputs = Object.entries(stack.outputs ?? {}).map(([OutputKey, OutputValue]) => ({
        OutputKey,
        OutputValue,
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
    DescribeStackEvents: ({ StackName, NextToken }) => page('StackEvents', cloud.find(StackName).events, NextToken),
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
      for (const [, id] of StackPolicyBody.matchAll(/LogicalResourceId\/(\w+)/g)) {
        if (!stack.resources.has(id)) throw invalid(`Error validating stack policy: Unknown logical id '${id}'`);
      }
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
