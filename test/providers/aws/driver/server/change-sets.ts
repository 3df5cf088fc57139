// Change sets, with the habits that real ones are reported to have: a child never knows a value that its parent takes
// from a resource, a set with children or a transform succeeds even when nothing differs, and asking for property
// values hides a resource whose JSON-typed property changed, or that only reads an attribute of a modified one.

import { arn, attributeOf, type Cloud } from './cloud.js';
import { comparedWith } from './drift.js';
import {
  activeResources,
  changedKeys,
  evaluate,
  replaces,
  STACK,
  same,
  sameButForRemarks,
  UNKNOWN,
} from './evaluate.js';
import { exportValue } from './exports.js';
import { automaticImport, namedAlready } from './imports.js';

const NO_CHANGES =
  "The submitted information didn't contain changes. Submit different information to create a change set.";
const INCOMPLETE = '[WARN] --include-property-values option can return incomplete ChangeSet data because';
const JSON_TYPED = ['RedrivePolicy', 'PolicyDocument'];

export function makeChangeSet(cloud: Cloud, name: string, stack, target, nested: boolean, root?) {
  const set = { id: arn('changeSet', name), name, stack, target, root, nested, changes: [], findings: [], looks: 0 };
  cloud.changeSets.push(set);
  const resources = activeResources(target);
  try {
    for (const [id, resource] of Object.entries(resources)) addChange(cloud, set, id, resource);
  } catch (error) {
    set.failure = error.message;
  }
  for (const { id, type } of stack?.resources.values() ?? []) {
    if (resources[id]) continue;
    const PolicyAction = stack.template.Resources[id]?.DeletionPolicy ?? 'Delete';
    set.changes.push({ Action: 'Remove', LogicalResourceId: id, ResourceType: type, PolicyAction });
  }
  const idle =
    sameButForRemarks(stack?.template, target.template) &&
    ['resolved', 'tags', 'topics'].every((key) => !target[key] || same(stack?.[key], target[key]));
  if (set.findings.length > 0) {
    set.failure = 'The following hook(s)/validation failed: [AWS::EarlyValidation::ResourceExistenceCheck].';
  } else if (cloud.hook && !root) {
    set.failure = `The following hook(s) failed: [${cloud.hook.name}]`;
  } else if (target.expandedBefore || (idle && set.changes.length === 0 && !target.template.Transform)) {
    set.failure ??= NO_CHANGES;
  }
  if (root) set.failure = cloud.nestedFailure ?? set.failure;
  return set;
}

/** A set's changes as DescribeChangeSet gives them, with or without `IncludePropertyValues`. */
export function describeChanges(set, withValues: boolean) {
  const readsModifiedResource = ({ ChangeSource, Evaluation, CausingEntity }) =>
    ChangeSource === 'ResourceAttribute' && Evaluation === 'Dynamic' && !CausingEntity.includes('.Outputs.');
  const text = (value) => {
    const whole = typeof value === 'object' ? JSON.stringify(value) : value?.toString();
    return whole?.length > 200 ? `(Truncated-Signature):${whole.length}` : whole;
  };
  return set.changes.flatMap(({ before, after, ...change }) => {
    if (!withValues) return [change];
    if (change.Action === 'Add')
      return [{ ...change, Replacement: 'True', AfterContext: JSON.stringify({ Properties: after }) }];
    if (!change.Details) return [change];
    if (change.Details.every(readsModifiedResource)) return [];
    if (change.Details.some(({ Target }) => JSON_TYPED.includes(Target.Name))) return [];
    const Details = change.Details.map(({ Target, ...detail }) => {
      const { Name } = Target;
      const values = Name && {
        Path: `/Properties/${Name}`,
        BeforeValue: text(before[Name]),
        AfterValue: text(after[Name]),
      };
      return { ...detail, Target: { ...Target, ...values } };
    });
    const [BeforeContext, AfterContext] = [before, after].map((Properties) => JSON.stringify({ Properties }));
    return [{ ...change, Details, BeforeContext, AfterContext }];
  });
}

function addChange(
  cloud: Cloud,
  set,
  id: string,
  { Type, Properties = {}, UpdateReplacePolicy = 'Delete', DeletionPolicy },
) {
  const recorded = set.stack?.resources.get(id);
  const old = comparedWith(recorded, set.target);
  const causes = {};
  const properties = {};
  const importValue = (name: string) => {
    if (exportValue(cloud, name) !== undefined) return exportValue(cloud, name);
    set.warning = `${INCOMPLETE}: ChangeSet creation failed for resource [${id}] because: No export named ${name}`;
    return UNKNOWN;
  };
  for (const [name, value] of Object.entries(Properties)) {
    properties[name] = evaluate(value, { ...set.target, importValue }, (other, attribute) => {
      const cause = causeOf(set, other, attribute) ?? (Type === STACK ? { Evaluation: 'Dynamic' } : undefined);
      if (cause && causes[name]?.Evaluation !== 'Static') causes[name] = cause;
      return cause ? UNKNOWN : (attributeOf(set.stack, other, attribute) ?? UNKNOWN);
    });
  }
  const { options = {} } = set.target;
  const isImported = !old && options.importsExisting && automaticImport(cloud, { Type, Properties, DeletionPolicy });
  const taken =
    properties.BucketName === 'taken' ? 'taken' : !old && !isImported && namedAlready(cloud, Type, properties);
  if (taken && !options.unchecked) {
    set.findings.push({
      LogicalResourceId: id,
      ValidationFailureMode: 'FAIL',
      ValidationStatusReason: `Resource of type '${Type}' with identifier '${taken}' already exists.`,
      ValidationPath: `/Resources/${id}`,
    });
  }
  const changed = changedKeys(old?.properties, properties);
  if (old && changed.length === 0 && Type !== STACK) return;
  const change = { Action: old ? 'Modify' : isImported ? 'Import' : 'Add', LogicalResourceId: id, ResourceType: Type };
  if (recorded && !old) change.Replacement = 'True';
  if (recorded !== old) change.ResourceDriftStatus = old ? 'MODIFIED' : 'DELETED';
  set.changes.push(Object.assign(change, { after: properties }));
  if (old) {
    const written = set.stack.template.Resources[id]?.Properties ?? {};
    const parameter = (name) => (Properties[name]?.Ref in set.target.values ? Properties[name].Ref : undefined);
    const Details = changed.map((Name) => ({
      Target: {
        Attribute: 'Properties',
        Name,
        RequiresRecreation: recreation(Name),
        Drift: old.hasDrifted && Name in old.actual ? { ActualValue: JSON.stringify(old.actual[Name]) } : undefined,
      },
      Evaluation: 'Static',
      ChangeSource: parameter(Name) ? 'ParameterReference' : 'DirectModification',
      CausingEntity: parameter(Name),
      ...(same(written[Name], Properties[Name]) && causes[Name]),
    }));
    // A parameter's new value is also listed as an edit whose result is not known.
    for (const { Target } of Details.filter(({ ChangeSource }) => ChangeSource === 'ParameterReference')) {
      Details.push({ Target, Evaluation: 'Dynamic', ChangeSource: 'DirectModification' });
    }
    if (Details.length === 0) {
      Details.push({ Target: { Attribute: 'Properties' }, Evaluation: 'Dynamic', ChangeSource: 'Automatic' });
    }
    const risky = Details.filter(({ Target }) => (Target.RequiresRecreation ?? 'Never') !== 'Never');
    const isCertain = risky.some((each) => each.Target.RequiresRecreation === 'Always' && each.Evaluation === 'Static');
    Object.assign(change, {
      Details,
      Replacement: isCertain ? 'True' : risky.length > 0 ? 'Conditional' : 'False',
      PolicyAction: isCertain ? `ReplaceAnd${UpdateReplacePolicy}` : undefined,
      before: old.properties,
    });
  }
  if (Type !== STACK || !set.nested) return;
  const next = cloud.target(cloud.download(properties.TemplateURL), properties.Parameters ?? {}, { options });
  const child = makeChangeSet(cloud, `${set.name}-${id}`, old?.child, next, true, set.root ?? set);
  change.ChangeSetId = child.id;
  if (child.failure && child.failure !== NO_CHANGES) {
    set.failure = `Nested change set ${child.id} was not successfully created: Currently in FAILED.`;
  }
}

/** How a reference to another resource changes, if it may. */
function causeOf(set, id: string, attribute?: string) {
  const {
    Replacement = 'False',
    ResourceType,
    Action,
  } = set.changes.find((each) => each.LogicalResourceId === id) ?? {};
  if (Replacement === 'False' && !(attribute && (ResourceType === STACK || Action === 'Modify'))) return undefined;
  return {
    Evaluation: Replacement === 'True' ? 'Static' : 'Dynamic',
    ChangeSource: attribute ? 'ResourceAttribute' : 'ResourceReference',
    CausingEntity: attribute ? `${id}.${attribute}` : id,
  };
}

const recreation = (name: string) => (replaces(name) ? 'Always' : name === 'Engine' ? 'Conditionally' : 'Never');
