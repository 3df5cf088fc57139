import { documentOf } from '../../../helpers/compile.js';

const trust = (service) => ({ statement: [{ effect: 'Allow', principal: { service }, action: 'sts:AssumeRole' }] });

export const role = (t, name, service = 'lambda.amazonaws.com') =>
  t.resource(name, 'AWS::IAM::Role', { assumeRolePolicyDocument: trust(service) });

/** A function, whose role is `NAMERole`. */
export const lambda = (t, name = 'worker', properties = {}) =>
  t.resource(name, 'AWS::Lambda::Function', {
    role: properties.role ?? t.attr(role(t, `${name}_role`), 'arn'),
    runtime: 'python3.13',
    handler: 'index.handler',
    code: { zipFile: 'def handler(event, context): pass' },
    ...properties,
  });

export const table = (t, name = 'orders', properties = {}) =>
  t.resource(name, 'AWS::DynamoDB::Table', {
    billingMode: 'PAY_PER_REQUEST',
    attributeDefinitions: [{ attributeName: 'id', attributeType: 'S' }],
    keySchema: [{ attributeName: 'id', keyType: 'HASH' }],
    ...properties,
  });

export const INDEX = {
  indexName: 'byId',
  keySchema: [{ attributeName: 'id', keyType: 'HASH' }],
  projection: { projectionType: 'ALL' },
};

export const machine = (t, name = 'flow', properties = {}) =>
  t.resource(name, 'AWS::StepFunctions::StateMachine', {
    roleArn: t.attr(role(t, `${name}_role`, 'states.amazonaws.com'), 'arn'),
    definitionString: JSON.stringify({ StartAt: 'Done', States: { Done: { Type: 'Succeed' } } }),
    ...properties,
  });

export const queue = (t, name = 'jobs', properties = {}) => t.resource(name, 'AWS::SQS::Queue', properties);
export const topic = (t, name = 'news', properties = {}) => t.resource(name, 'AWS::SNS::Topic', properties);
export const bucket = (t, name = 'files', properties = {}) => t.resource(name, 'AWS::S3::Bucket', properties);
export const key = (t, name = 'key', properties = {}) => t.resource(name, 'AWS::KMS::Key', properties);

/** Declares a parameter and its condition, and gives the condition's name. */
export function flag(t, name) {
  t.parameters[`${name}_flag`] = { default: 'yes', allowedValues: ['yes', 'no'] };
  t.conditions[name] = t.fn.equals(t.ref(`${name}_flag`), 'yes');
  return name;
}

export const arnOf = (name) => ({ 'Fn::GetAtt': [name, 'Arn'] });
export const resourcesOf = async (body, options = {}) => (await documentOf(body, options)).Resources;

export const ofType = (resources, type) =>
  Object.entries(resources)
    .filter(([, { Type }]) => Type === `AWS::${type}`)
    .map(([id, resource]) => ({ id, ...resource }));

/** The statements of the policies that are attached to roles. */
export const statementsOf = (resources) =>
  [...ofType(resources, 'IAM::Policy'), ...ofType(resources, 'IAM::ManagedPolicy')].flatMap(
    ({ Properties }) => Properties.PolicyDocument.Statement,
  );

/** What roles may do the action on. */
export const allowedOn = (resources, action) =>
  statementsOf(resources).flatMap(({ Action, Resource }) => (Action.includes(action) ? Resource : []));
