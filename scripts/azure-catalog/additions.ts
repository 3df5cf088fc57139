// Facts that the SDK releases in sources.ts lack, in the notation of `model/catalog/spec.ts`. A type that no SDK has is
// given here whole. For any other, only keys that the general casing rule would get wrong are added: maps, free-form
// values, acronyms, and names that ARM also uses beside `properties`. Remove an entry when a newer SDK has it.
import type { StoredType } from '../../src/providers/azure/model/catalog/spec.js';

export interface Additions {
  /** Merged into what the SDK says of a type. */
  readonly types?: Readonly<Record<string, Partial<StoredType>>>;
  /** Merged into the structure of that name, or added as a new one. */
  readonly structs?: Readonly<Record<string, Readonly<Record<string, string>>>>;
}

const tracked = (properties: string, more = {}): Record<string, string> => ({
  location: '!string',
  tags: '{}string',
  properties,
  ...more,
});

export const ADDITIONS: Readonly<Record<string, Additions>> = {
  'Microsoft.AlertsManagement': {
    types: {
      actionRules: { body: 'ActionRule' },
      prometheusRuleGroups: { body: 'RuleGroup' },
      smartDetectorAlertRules: { body: 'DetectorRule' },
    },
    structs: {
      ActionRule: tracked('ActionRuleProperties'),
      ActionRuleProperties: {
        actions: '![]RuleAction',
        conditions: '[]RuleCondition',
        description: 'string',
        enabled: 'boolean',
        schedule: 'Schedule',
        scopes: '![]string',
      },
      RuleAction: { actionGroupIds: '[]string', actionType: '!=AddActionGroups|RemoveAllActionGroups' },
      RuleCondition: { field: 'string', operator: 'string', values: '[]string' },
      Schedule: { effectiveFrom: 'string', effectiveUntil: 'string', timeZone: 'string' },
      RuleGroup: tracked('!RuleGroupProperties'),
      RuleGroupProperties: {
        clusterName: 'string',
        description: 'string',
        enabled: 'boolean',
        interval: 'string',
        rules: '![]PrometheusRule',
        scopes: '![]string',
      },
      PrometheusRule: {
        actions: '[]PrometheusAction',
        alert: 'string',
        annotations: '{}string',
        enabled: 'boolean',
        expression: '!string',
        for: 'string',
        labels: '{}string',
        record: 'string',
        severity: 'number',
      },
      PrometheusAction: { actionGroupId: 'string', actionProperties: '{}string' },
      DetectorRule: tracked('DetectorRuleProperties'),
      DetectorRuleProperties: {
        actionGroups: '!ActionGroups',
        description: 'string',
        detector: '!Detector',
        frequency: '!string',
        scope: '![]string',
        severity: '!=Sev0|Sev1|Sev2|Sev3|Sev4',
        state: '!=Enabled|Disabled',
      },
      ActionGroups: { customEmailSubject: 'string', customWebhookPayload: 'string', groupIds: '![]string' },
      Detector: { id: '!string', parameters: '{}json' },
    },
  },
  'Microsoft.App': { types: { 'containerApps/authConfigs': { names: ['current'] } } },
  'Microsoft.Automation': {
    structs: {
      AutomationAccountCreateOrUpdateParametersProperties: { encryption: 'Encryption' },
      Encryption: { identity: 'EncryptionIdentity', keySource: 'string' },
      EncryptionIdentity: { userAssignedIdentity: 'json' },
    },
  },
  'Microsoft.Batch': {
    structs: {
      PoolProperties: { resourceTags: '{}string', upgradePolicy: 'UpgradePolicy' },
      UpgradePolicy: { automaticOSUpgradePolicy: 'OSUpgradePolicy', mode: '!=automatic|manual|rolling' },
      OSUpgradePolicy: { enableAutomaticOSUpgrade: 'boolean' },
    },
  },
  'Microsoft.Cache': {
    types: { 'redis/patchSchedules': { names: ['default'] }, 'redisEnterprise/databases': { names: ['default'] } },
  },
  'Microsoft.DataFactory': {
    structs: {
      CopySink: { bypassBusinessLogicExecution: 'json', bypassPowerAutomateFlows: 'json', writeMethod: 'json' },
      CopySource: { SOQLQuery: 'json', includeDeletedObjects: 'json', numberPrecision: 'json', numberScale: 'json' },
      ExecutePipelineActivityTypeProperties: { jobParameters: '{}json' },
      SnowflakeExportCopyCommand: { storageIntegration: 'json' },
      AzureDatabricksDeltaLakeImportCommand: { storageIntegration: 'json' },
    },
  },
  'Microsoft.DBforPostgreSQL': {
    structs: {
      UserAssignedIdentity: {
        principalId: 'string',
        type: '!=None|UserAssigned|SystemAssigned|SystemAssigned,UserAssigned',
      },
    },
  },
  'Microsoft.EventGrid': {
    types: { namespaces: { body: 'Namespace' }, 'namespaces/topics': { body: 'NamespaceTopic' } },
    structs: {
      DomainProperties: { eventTypeInfo: 'EventTypeInfo' },
      TopicProperties: { eventTypeInfo: 'EventTypeInfo' },
      EventTypeInfo: { inlineEventTypes: '{}InlineEvent', kind: '=Inline' },
      InlineEvent: {
        dataSchemaUrl: 'string',
        description: 'string',
        displayName: 'string',
        documentationUrl: 'string',
      },
      Namespace: tracked('NamespaceProperties', { identity: 'IdentityInfo' }),
      NamespaceProperties: { isZoneRedundant: 'boolean', publicNetworkAccess: '=Enabled|Disabled' },
      NamespaceTopic: { properties: 'NamespaceTopicProperties' },
      NamespaceTopicProperties: { eventRetentionInDays: 'number', inputSchema: 'string', publisherType: 'string' },
    },
  },
  'Microsoft.Logic': { structs: { IntegrationAccountProperties: { '*': 'json' } } },
  'Microsoft.MachineLearningServices': {
    structs: {
      AKSSchemaProperties: { customServices: '[]CustomService' },
      CustomService: {
        '*': 'json',
        docker: 'json',
        endpoints: '[]Endpoint',
        environmentVariables: '{}json',
        image: 'json',
        kernel: 'Kernel',
        name: 'string',
        volumes: '[]Volume',
      },
      Endpoint: { hostIp: 'string', published: 'number', target: 'number' },
      Kernel: { displayName: 'string', language: 'string' },
      Volume: { readOnly: 'boolean', source: 'string', target: 'string' },
      DatastoreProperties: { resourceGroup: 'string', subscriptionId: 'string' },
      OnlineEndpointProperties: { mirrorTraffic: '{}number' },
      WorkspaceProperties: { managedNetwork: 'ManagedNetwork', serverlessComputeSettings: 'ServerlessCompute' },
      ManagedNetwork: { isolationMode: 'string', outboundRules: '{}OutboundRule' },
      OutboundRule: { category: 'string', status: 'string', type: '!=FQDN|PrivateEndpoint|ServiceTag' },
      ServerlessCompute: { serverlessComputeCustomSubnet: 'string', serverlessComputeNoPublicIP: 'boolean' },
    },
  },
  'Microsoft.Monitor': {
    types: { accounts: { body: 'Workspace' } },
    structs: {
      Workspace: tracked('WorkspaceProperties'),
      WorkspaceProperties: { accountId: '^string', publicNetworkAccess: '=Enabled|Disabled' },
    },
  },
  'Microsoft.Resources': {
    types: { deploymentScripts: { body: 'Script' } },
    structs: {
      DeploymentProperties: { externalInputDefinitions: '{}ExternalInput', externalInputs: '{}ExternalInput' },
      ExternalInput: { config: 'json', kind: 'string', value: 'json' },
      Tags: { '*': 'json' },
      Script: tracked('!ScriptProperties', { kind: '!=AzureCLI|AzurePowerShell' }),
      ScriptProperties: {
        arguments: 'string',
        azCliVersion: 'string',
        azPowerShellVersion: 'string',
        cleanupPreference: '=Always|OnSuccess|OnExpiration',
        environmentVariables: '[]ScriptVariable',
        forceUpdateTag: 'string',
        outputs: '^json',
        primaryScriptUri: 'string',
        retentionInterval: '!string',
        scriptContent: 'string',
        supportingScriptUris: '[]string',
        timeout: 'string',
      },
      ScriptVariable: { name: '!string', secureValue: 'string', value: 'string' },
    },
  },
  'Microsoft.Web': {
    types: { connections: { body: 'ApiConnection' } },
    structs: {
      ApiConnection: tracked('ApiConnectionProperties'),
      ApiConnectionProperties: {
        api: 'ApiReference',
        customParameterValues: '{}string',
        displayName: 'string',
        nonSecretParameterValues: '{}string',
        parameterValues: '{}json',
      },
      ApiReference: { displayName: 'string', id: 'string', name: 'string', swagger: 'json' },
    },
  },
};
