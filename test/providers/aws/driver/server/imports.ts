// Imports, with the limits that CloudFormation's guide and its error messages state. `cloud.existing` lists the
// resources of the account that were made outside any stack, as `{ type, identifier }`.
import { arn, attributeOf, type Cloud } from './cloud.js';
import { activeResources, evaluate, STACK, same } from './evaluate.js';
import { invalid } from './wire.js';

const KEYS = {
  'AWS::S3::Bucket': ['BucketName'],
  'AWS::SQS::Queue': ['QueueUrl'],
  'AWS::DynamoDB::Table': ['TableName'],
  'AWS::EC2::VPC': ['VpcId'],
  'AWS::KMS::Key': ['KeyId'],
  'AWS::ApiGateway::Stage': ['RestApiId', 'StageName'],
  [STACK]: ['StackId'],
};
const REQUIRED = { 'AWS::DynamoDB::Table': ['KeySchema'] };

const physicalIdOf = (identifier) => Object.values(identifier).join('|');

function holderOf(cloud: Cloud, type: string, physicalId: string) {
  return cloud.stacks.find((stack) =>
    [...stack.resources.values()].some((each) => each.type === type && each.physicalId === physicalId),
  );
}

/** The resource of the account that has the name that a template gives. */
export function namedAlready(cloud: Cloud, type: string, properties) {
  const found = cloud.existing.find(
    (each) => each.type === type && Object.entries(each.identifier).every(([key, value]) => properties[key] === value),
  );
  return found && physicalIdOf(found.identifier);
}

/** What `ImportExistingResources` takes: a free resource with a name in plain text, which the stack would retain. */
export function automaticImport(cloud: Cloud, { Type, Properties = {}, DeletionPolicy = '' }) {
  const physicalId = DeletionPolicy.startsWith('Retain') && namedAlready(cloud, Type, Properties);
  return physicalId && !holderOf(cloud, Type, physicalId) ? physicalId : undefined;
}

/** The checks that are made before the change set exists. `stack` is absent or empty for a new one. */
export function checkImportRequest(input, stack, target) {
  const { ResourcesToImport: imports = [] } = input;
  const ids = imports.map((each) => each.LogicalResourceId);
  const [before = {}, after] = [stack?.template, target.template];
  const refuseIf = (found: string[], message: string) => {
    if (found.length > 0) throw invalid(message.replace('%', found.join(', ')));
  };
  if (ids.length === 0) throw invalid('Must Provide at least one resource to import');
  if (input.IncludeNestedStacks === 'true')
    throw invalid('IncludeNestedStacks is not supported for changeSet type: IMPORT.');
  const settings = {
    RoleArn: target.role !== stack?.role,
    Tags: !same(target.tags, stack?.tags ?? []),
    NotificationARNs: !same(target.topics, stack?.topics ?? []),
    Outputs: !same(after.Outputs ?? {}, before.Outputs ?? {}),
  };
  refuseIf(
    Object.keys(settings).filter((key) => settings[key]),
    'As part of the import operation, you cannot modify or add [%]',
  );

  const known = [...Object.keys(after.Resources), ...Object.keys(after.Parameters ?? {})];
  const text = JSON.stringify([after.Resources, after.Conditions]);
  const named = [...text.matchAll(/(?:"Ref":"|"Fn::GetAtt":\["|\$\{)(\w+)[".}]/g)].map(([, name]) => name);
  const waited = Object.values(after.Resources).flatMap((each) => each.DependsOn ?? []);
  refuseIf(
    [...named, ...waited].filter((name) => !known.includes(name)),
    'Template format error: Unresolved resource dependencies [%]',
  );

  const active = activeResources(target);
  const resolved = (id) =>
    evaluate(active[id].Properties ?? {}, target, (...reference) => attributeOf(stack, ...reference));
  const isModified = (id) =>
    !active[id] ||
    !same(before.Resources?.[id], after.Resources[id]) ||
    !same(stack.resources.get(id)?.properties, resolved(id));
  const others = [...new Set([...Object.keys(active), ...(stack?.resources.keys() ?? [])])].filter(
    (id) => !ids.includes(id),
  );
  refuseIf(
    others.filter(isModified),
    'You have modified resources [%] in your template that are not being imported. Update, create or delete operations cannot be executed during import operations.',
  );
  refuseIf(
    ids.filter((id) => !active[id] || stack?.resources.has(id)),
    'Resources [%] passed in ResourceToImport are already in a stack or missing from the template.',
  );
  refuseIf(
    ids.filter((id) => !active[id].DeletionPolicy),
    'The following resources to import [%] must have DeletionPolicy attribute specified in the template.',
  );
  refuseIf(
    imports.map((each) => each.ResourceType).filter((type) => !KEYS[type]),
    'The following resource types are not supported for resource import: %',
  );
  for (const { ResourceType: type, LogicalResourceId: id, ResourceIdentifier: identifier } of imports) {
    if (type !== active[id].Type)
      throw invalid(`Resource type of [${id}] passed in ResourceToImport does not match the template.`);
    if (!same(Object.keys(identifier).sort(), KEYS[type]))
      throw invalid(`Invalid resource identifier for resource type ${type}. Expected [${KEYS[type]}]`);
    refuseIf(
      (REQUIRED[type] ?? []).filter((key) => !active[id].Properties?.[key]),
      `Properties validation failed for ${id}: required key [%] not found`,
    );
    if (type === STACK && stack?.parent) throw invalid('Stacks cannot be imported into a nested stack.');
  }
}

/** What is wrong with the resources themselves shows only in the status of the change set. */
export function makeImportSet(cloud: Cloud, name: string, stack, target, imports) {
  const changes = imports.map(({ LogicalResourceId, ResourceType }) => ({
    Action: 'Import',
    LogicalResourceId,
    ResourceType,
  }));
  const failure = imports.map((each) => obstacleTo(cloud, each, target)).find(Boolean);
  const set = { id: arn('changeSet', name), name, stack, target, imports, changes, failure, findings: [], looks: 0 };
  cloud.changeSets.push(set);
  return set;
}

function obstacleTo(
  cloud: Cloud,
  { ResourceType: type, ResourceIdentifier: identifier, LogicalResourceId: id },
  target,
) {
  const physicalId = physicalIdOf(identifier);
  const holder = holderOf(cloud, type, physicalId);
  if (holder) return `${physicalId} already exists in stack ${holder.id}`;
  const child = type === STACK && cloud.lookUp(physicalId);
  if (!child && !cloud.existing.some((each) => each.type === type && same(each.identifier, identifier))) {
    return `Resource of type '${type}' with identifier '${physicalId}' was not found.`;
  }
  if (!child) return undefined;
  if ([...child.resources.values()].some((each) => each.child))
    return 'Stacks to be imported cannot have any child stacks.';
  const text = cloud.download(target.template.Resources[id].Properties.TemplateURL);
  return same(JSON.parse(text), child.template)
    ? undefined
    : `The template of ${id} does not match the existing stack.`;
}

export function* runImport(cloud: Cloud, { id: changeSetId, stack, target, imports }) {
  if (stack.template) stack.updated = cloud.now();
  stack.changeSetId = changeSetId;
  yield cloud.emit(stack, 'IMPORT_IN_PROGRESS', 'User Initiated');
  const resources = imports.map((each) => ({
    id: each.LogicalResourceId,
    type: each.ResourceType,
    physicalId: physicalIdOf(each.ResourceIdentifier),
  }));
  if (cloud.importFailure) {
    yield cloud.emit(stack, 'IMPORT_FAILED', cloud.importFailure, resources[0]);
    yield cloud.emit(stack, 'IMPORT_ROLLBACK_IN_PROGRESS');
    return cloud.emit(stack, 'IMPORT_ROLLBACK_COMPLETE');
  }
  Object.assign(stack, target);
  for (const resource of resources) stack.resources.set(resource.id, resource);
  for (const resource of resources) {
    yield cloud.emit(stack, 'IMPORT_IN_PROGRESS', undefined, resource);
    const { Properties = {} } = target.template.Resources[resource.id];
    resource.properties = evaluate(Properties, target, (...reference) => attributeOf(stack, ...reference));
    if (resource.type === STACK) resource.child = Object.assign(cloud.find(resource.physicalId), { parent: stack });
    yield cloud.emit(stack, 'IMPORT_COMPLETE', undefined, resource);
  }
  cloud.emit(stack, 'IMPORT_COMPLETE');
}
