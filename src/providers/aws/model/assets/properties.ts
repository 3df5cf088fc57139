// The properties that take a file: those of `aws cloudformation package`, and those that the SAM CLI adds.

import type { Value } from '../../../../dsl/values/value.js';
import type { AssetAddress, AssetProperty } from '../../../contract/assets.js';
import { STACK_TYPE } from '../keys.js';

export interface FileProperty extends Omit<AssetProperty, 'name' | 'nests'> {
  /** Keys from `Properties`. `*` stands for any key or index. */
  readonly path: readonly string[];
}

type Form = (address: AssetAddress) => Value;

const URI: Form = ({ uri }) => uri;
const HTTPS: Form = ({ url }) => url;
const S3_FIELDS: Form = ({ bucket, key }) => ({ S3Bucket: bucket, S3Key: key });
const FIELDS: Form = ({ bucket, key }) => ({ Bucket: bucket, Key: key });

const property =
  (takes: AssetProperty['takes']) =>
  (path: string, valueFor: Form = URI): FileProperty => ({ path: path.split('.'), takes, valueFor });
const file = property('file');
const archive = property('archive');
const template = property('template');
const image = property('image');

const RESOLVER = ['RequestMappingTemplateS3Location', 'ResponseMappingTemplateS3Location', 'CodeS3Location'];

export const RESOURCE_PROPERTIES: Readonly<Record<string, readonly FileProperty[]>> = {
  'AWS::ApiGateway::RestApi': [file('BodyS3Location', FIELDS)],
  'AWS::ApiGatewayV2::Api': [file('BodyS3Location', FIELDS)],
  'AWS::AppSync::FunctionConfiguration': RESOLVER.map((name) => file(name)),
  'AWS::AppSync::GraphQLSchema': [file('DefinitionS3Location')],
  'AWS::AppSync::Resolver': RESOLVER.map((name) => file(name)),
  'AWS::CloudFormation::ModuleVersion': [archive('ModulePackage')],
  'AWS::CloudFormation::ResourceVersion': [archive('SchemaHandlerPackage')],
  [STACK_TYPE]: [template('TemplateURL', HTTPS)],
  'AWS::CloudFormation::StackSet': [template('TemplateURL', HTTPS)],
  'AWS::CodeCommit::Repository': [archive('Code.S3', FIELDS)],
  'AWS::ECS::TaskDefinition': [image('ContainerDefinitions.*.Image')],
  'AWS::ElasticBeanstalk::ApplicationVersion': [file('SourceBundle', S3_FIELDS)],
  'AWS::Glue::Job': [file('Command.ScriptLocation')],
  'AWS::Lambda::Function': [image('Code.ImageUri'), archive('Code', S3_FIELDS)],
  'AWS::Lambda::LayerVersion': [archive('Content', S3_FIELDS)],
  'AWS::Serverless::Api': [file('DefinitionUri')],
  'AWS::Serverless::Application': [template('Location', HTTPS)],
  'AWS::Serverless::Function': [image('ImageUri'), archive('CodeUri')],
  'AWS::Serverless::GraphQLApi': [file('SchemaUri'), file('Functions.*.CodeUri'), file('Resolvers.*.*.CodeUri')],
  'AWS::Serverless::HttpApi': [file('DefinitionUri')],
  'AWS::Serverless::LayerVersion': [archive('ContentUri')],
  'AWS::Serverless::StateMachine': [file('DefinitionUri', FIELDS)],
  'AWS::StepFunctions::StateMachine': [file('DefinitionS3Location', FIELDS)],
};

/** By the key in the template's `Metadata`. */
export const METADATA_PROPERTIES: Readonly<Record<string, readonly FileProperty[]>> = {
  'AWS::ServerlessRepo::Application': ['ReadmeUrl', 'LicenseUrl'].map((name) => ({ ...file(name), optional: true })),
};

/** In the `Parameters` of an `AWS::Include` transform. */
export const INCLUDE_PROPERTIES: readonly FileProperty[] = [file('Location')];
