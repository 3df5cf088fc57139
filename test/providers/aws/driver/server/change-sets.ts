// Change sets, with the habits that real ones are reported to have: a child never knows a sibling's outputs,
// and a set with children or a transform succeeds even when nothing differs.
import { arn, attributeOf, type Cloud } from './cloud.js';
import { changedKeys, evaluate, replaces, STACK, same, UNKNOWN } from './evaluate.js';

const NO_CHANGES =
  "The submitted information didn't contain changes. Submit different information to create a change set.";

export function makeChangeSet(cloud: Cloud, name: string, stack, target, nested: boolean, root?) {
  const set = { id: arn('changeSet', name), name, stack, target, root, nested, changes: [], findings: [], looks: 0 };
  cloud.changeSets.push(set);
  try {
    for (const [id, resource] of Object.entries(target.template.Resources)) addChange(cloud, set, id, resource);
  } catch (error) {
    set.failure = error.message;
  }
  for (const { id, type } of stack?.resources.values() ?? []) {
    if (!target.template.Resources[id])
      set.changes.push({ Action: 'Remove', LogicalResourceId: id, ResourceType: type });
  }
  const idle = ['text', 'resolved', 'tags', 'topics'].every((key) => !target[key] || same(stack?.[key], target[key]));
  if (set.findings.length > 0)
    set.failure = 'The following hook(s)/validation failed: [AWS::EarlyValidation::ResourceExistenceCheck].';
  else if (idle && set.changes.length === 0 && !target.template.Transform) set.failure ??= NO_CHANGES;
  return set;
}

function addChange(cloud: Cloud, set, id: string, { Type, Properties = {} }) {
  const { stack, target } = set;
  const old = stack?.resources.get(id);
  const lookUp = (other, attribute) => (Type === STACK ? UNKNOWN : (attributeOf(stack, other, attribute) ?? UNKNOWN));
  const properties = evaluate(Properties, target.resolved, lookUp);
  if (properties.BucketName === 'taken') {
    set.findings.push({
      LogicalResourceId: id,
      ValidationFailureMode: 'FAIL',
      ValidationStatusReason: "Resource of type 'AWS::S3::Bucket' with identifier 'taken' already exists.",
      ValidationPath: `/Resources/${id}`,
    });
  }
  const changed = changedKeys(old?.properties, properties);
  if (old && changed.length === 0 && Type !== STACK) return;
  const change = { Action: old ? 'Modify' : 'Add', LogicalResourceId: id, ResourceType: Type };
  set.changes.push(change);
  if (old) {
    const written = stack.template.Resources[id].Properties ?? {};
    change.Details = changed.map((Name) => ({
      Target: { Attribute: 'Properties', Name, RequiresRecreation: recreation(Name) },
      Evaluation: Type === STACK && same(written[Name], Properties[Name]) ? 'Dynamic' : 'Static',
      ChangeSource: Properties[Name]?.Ref ? 'ParameterReference' : 'DirectModification',
      CausingEntity: Properties[Name]?.Ref,
    }));
    const needs = changed.map(recreation);
    change.Replacement = needs.includes('Always') ? 'True' : needs.includes('Conditionally') ? 'Conditional' : 'False';
  }
  if (Type !== STACK || !set.nested) return;
  const next = cloud.target(cloud.download(properties.TemplateURL), properties.Parameters ?? {});
  const child = makeChangeSet(cloud, `${set.name}-${id}`, old?.child, next, true, set.root ?? set);
  change.ChangeSetId = child.id;
  if (child.failure && child.failure !== NO_CHANGES) {
    set.failure = `Nested change set ${child.id} was not successfully created: Currently in FAILED.`;
  }
}

const recreation = (name: string) => (replaces(name) ? 'Always' : name === 'Engine' ? 'Conditionally' : 'Never');
