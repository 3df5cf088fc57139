import { asList, asMap, type Json, type JsonMap, own } from '../../../../support/values.js';
import { connectorStatements } from './connector-access.js';
import { arn, attribute, type Draft, type DraftMap, finished, idIn, omit, pick, ref } from './drafts.js';
import { type Expansion, Source } from './expansion.js';
import { allowances, permit, policyDocument, senderPolicy } from './policies.js';
import { underlyingType } from './written.js';

/** The sources that have no role of their own here, and the services that call on their behalf. */
const SENDERS: Record<string, string> = {
  Api: 'apigateway',
  Bucket: 's3',
  GraphQLApi: 'appsync',
  RestApi: 'apigateway',
  Rule: 'events',
  Topic: 'sns',
};
const REF_IS_ARN = ['DataSource', 'GraphQLApi', 'StateMachine', 'Topic'];

/** A connector's source or destination, in the form that SAM takes for one outside the template. */
interface End extends DraftMap {
  /** The last part of its type, such as `Queue`. */
  readonly kind: string;
}

/** A connector that another resource holds or implies. */
export function connectorFor(expansion: Expansion, id: string, declaration: DraftMap, origin: string): Source {
  return new Source(expansion, id, finished({ ...declaration, Type: 'AWS::Serverless::Connector' }), origin);
}

export function embeddedConnectors(expansion: Expansion, Id: string, connectors: Json | undefined): Source[] {
  return Object.entries(asMap(connectors)).map(([name, connector]) => {
    const properties = asMap(asMap(connector).Properties);
    const Properties = { ...omit(properties, 'SourceReference'), Source: { Id, ...asMap(properties.SourceReference) } };
    return connectorFor(expansion, Id + name, { ...asMap(connector), Properties }, Id);
  });
}

export function expandConnector(connector: Source): void {
  const { id, properties, expansion } = connector;
  const ids = asList(properties.Destination).flatMap((destination, index) => {
    const from = endOf(expansion, asMap(properties.Source), asMap(destination));
    const to = endOf(expansion, asMap(destination), asMap(properties.Source));
    return connect(connector, from, to, Array.isArray(properties.Destination) ? `Destination${index}` : '');
  });
  expansion.connectors.set(id, ids);
  // The connector's own name stays valid in `DependsOn`.
  connector.alsoNamed(id);
  if (connector.origin === id) delete expansion.resources[id];
}

function connect(connector: Source, from: End, to: End, suffix: string): string[] {
  const { id, properties, declaration } = connector;
  const attributes = finished(pick(declaration, 'DependsOn Metadata'));
  const add = (name: string, type: string, policy: DraftMap): string[] => [
    connector.add(id + name + suffix, type, policy, attributes),
  ];
  const service = own(SENDERS, from.kind);
  const sending = (action: string): Draft =>
    senderPolicy(action, to.Arn, { Service: `${service}.amazonaws.com` }, from.Arn);

  if (service && to.kind === 'Function') {
    const pattern = { apigateway: 'execute-api:<ResourceId>/<Qualifier>', appsync: 'appsync:apis/<ResourceId>' }[
      service
    ];
    const SourceAccount = service === 's3' ? ref('AWS::AccountId') : undefined;
    const limits = { FunctionName: to.Arn, SourceArn: arn(pattern ?? '<Arn>', from), SourceAccount };
    return [permit(connector, `${id}WriteLambdaPermission${suffix}`, service, limits, attributes)];
  }
  if (service && to.kind === 'Queue') {
    return add('QueuePolicy', 'AWS::SQS::QueuePolicy', {
      Queues: [to.QueueUrl],
      PolicyDocument: sending('sqs:SendMessage'),
    });
  }
  if (service && to.kind === 'Topic') {
    return add('TopicPolicy', 'AWS::SNS::TopicPolicy', { Topics: [to.Arn], PolicyDocument: sending('sns:Publish') });
  }
  // A function polls a queue or a table, so there it is the destination that needs access.
  const [holder, resource] = from.kind === 'Queue' || from.kind === 'Table' ? [to, from] : [from, to];
  const texts = connectorStatements(from.kind, to.kind, asList(properties.Permissions));
  const statements = texts.flatMap((text) => allowances(text, resource));
  // A pair that is newer than this code, or an end that a macro makes, may be given any policy.
  if (texts.length === 0) {
    connector.alsoNamed(`${id}*`);
    statements.push({ Effect: 'Allow', Action: properties.Permissions, Resource: resource.Arn });
  }
  const PolicyDocument = policyDocument(statements);
  return add('Policy', 'AWS::IAM::ManagedPolicy', { PolicyDocument, Roles: [holder.RoleName] });
}

function endOf({ resources }: Expansion, written: JsonMap, other: JsonMap): End {
  const kindOf = (type: Json | undefined): string => underlyingType(String(type)).split('::').pop() ?? '';
  const { Id: id, Qualifier = '*' } = written;
  if (typeof id !== 'string') return { ...written, kind: kindOf(written.Type) };
  const { Type, Properties } = asMap(own(resources, id));
  const { Role, RoleArn, ServiceRoleArn, Targets } = asMap(Properties);
  const kind = kindOf(Type);
  // A rule has a role for each of its targets.
  const isOther = ({ Arn }: JsonMap): boolean =>
    other.Id ? idIn(Arn) === other.Id : JSON.stringify(Arn) === JSON.stringify(other.Arn);
  const targets = asList(Targets).map((each) => asMap(each));
  const role = idIn(targets.find(isOther)?.RoleArn ?? Role ?? RoleArn ?? ServiceRoleArn);
  return {
    kind,
    Qualifier,
    Arn: REF_IS_ARN.includes(kind) ? ref(id) : attribute(id),
    Name: attribute(id, 'Name'),
    QueueUrl: ref(id),
    ResourceId: kind === 'GraphQLApi' ? attribute(id, 'ApiId') : ref(id),
    RoleName: role && ref(role),
  };
}
