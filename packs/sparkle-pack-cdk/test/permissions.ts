const listed = (value) => [value ?? []].flat();

/** Each action that a template allows: to whom, on what, and under which limits, all as text. */
export function permissionsIn({ Resources }) {
  function text(value) {
    if (typeof value === 'string') return value;
    const [[name, argument]] = Object.entries(value);
    if (name === 'Fn::Join') return argument[1].map(text).join(argument[0]);
    // In these templates a bucket's ARN may be made from its name, and the two sides give their rules other IDs.
    if (name === 'Fn::Sub') return JSON.stringify(argument).includes(':s3:::') ? '${AWS::S3::Bucket.Arn}' : argument;
    const [id, ...attribute] = listed(argument);
    const isSole = ['AWS::Events::Rule', 'AWS::S3::Bucket'].includes(Resources[id]?.Type);
    return `\${${[isSole ? Resources[id].Type : id, ...attribute].join('.')}}`;
  }

  const whoIs = (role) => {
    const service = Resources[role].Properties.AssumeRolePolicyDocument.Statement[0].Principal.Service;
    return service === 'events.amazonaws.com' ? `a role of ${service}` : `\${${role}.Arn}`;
  };

  function fromDocument(document, holder, self) {
    return listed(document?.Statement).flatMap(({ Principal, Action, Resource, Condition = {} }) => {
      const who = holder ?? text(Principal.Service ?? Principal.AWS);
      const limits = Object.values(Condition)
        .flatMap(Object.entries)
        .map(([key, value]) => `${key}=${text(value)}`);
      const resources = listed(Resource).map((each) => (each === '*' && self ? self : text(each)));
      return listed(Action).flatMap((action) => resources.map((resource) => ({ who, action, resource, limits })));
    });
  }

  return Object.entries(Resources).flatMap(([id, { Type, Properties = {} }]) => {
    const { PolicyDocument, KeyPolicy, Roles, Policies, Principal, Action, FunctionName, SourceArn, SourceAccount } =
      Properties;
    if (Type === 'AWS::IAM::Role')
      return listed(Policies).flatMap((each) => fromDocument(each.PolicyDocument, whoIs(id)));
    if (Type !== 'AWS::Lambda::Permission') {
      return fromDocument(PolicyDocument ?? KeyPolicy, Roles && whoIs(Roles[0].Ref), KeyPolicy && `\${${id}.Arn}`);
    }
    const given = Object.entries({ SourceArn, SourceAccount }).filter(([, value]) => value);
    return {
      who: Principal,
      action: Action,
      resource: text(FunctionName),
      limits: given.map(([key, value]) => `aws:${key}=${text(value)}`),
    };
  });
}
