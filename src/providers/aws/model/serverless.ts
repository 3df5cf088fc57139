import { own } from '../../../support/values.js';

const MAIN_RESOURCES: Record<string, string> = {
  'AWS::Serverless::Api': 'AWS::ApiGateway::RestApi',
  'AWS::Serverless::Function': 'AWS::Lambda::Function',
  'AWS::Serverless::GraphQLApi': 'AWS::AppSync::GraphQLApi',
  'AWS::Serverless::HttpApi': 'AWS::ApiGatewayV2::Api',
  'AWS::Serverless::LayerVersion': 'AWS::Lambda::LayerVersion',
  'AWS::Serverless::SimpleTable': 'AWS::DynamoDB::Table',
  'AWS::Serverless::StateMachine': 'AWS::StepFunctions::StateMachine',
};

/** The type that SAM gives the resource of the same logical name. Any other type is itself. */
export function underlyingType(type: string): string {
  return own(MAIN_RESOURCES, type) ?? type;
}

/** Whether SAM makes one of its own properties into something that needs no replacement of the main resource. */
export function changesInPlace(property: string): boolean {
  return !['PrimaryKey', 'Name', 'Type', 'ContentUri'].includes(property);
}
