/**
 * The SDK packages that the catalog is read from, by namespace. Each is the release nearest to the API versions that
 * `table.ts` pins. Where two packages have a type, the first counts.
 */
export const SOURCES: Readonly<Record<string, readonly string[]>> = {
  'Microsoft.AlertsManagement': [],
  'Microsoft.ApiManagement': ['apimanagement@10.0.0'],
  'Microsoft.App': ['appcontainers@2.1.0'],
  'Microsoft.AppConfiguration': ['appconfiguration@4.0.0'],
  'Microsoft.Authorization': ['authorization@9.0.0', 'locks@2.1.0', 'policy@6.0.0'],
  'Microsoft.Automation': ['automation@10.1.1'],
  'Microsoft.Batch': ['batch@9.1.0'],
  'Microsoft.Cache': ['rediscache@8.2.0', 'redisenterprisecache@2.2.0'],
  'Microsoft.Cdn': ['cdn@9.1.0'],
  'Microsoft.CognitiveServices': ['cognitiveservices@7.6.0'],
  'Microsoft.Compute': ['compute@22.2.0'],
  'Microsoft.ContainerInstance': ['containerinstance@9.1.0'],
  'Microsoft.ContainerRegistry': ['containerregistry@11.0.0'],
  'Microsoft.ContainerService': ['containerservice@21.3.0', 'containerservicefleet@1.1.0'],
  'Microsoft.Dashboard': ['dashboard@1.1.0'],
  'Microsoft.Databricks': ['databricks@4.0.0'],
  'Microsoft.DataFactory': ['datafactory@12.0.0'],
  'Microsoft.DBforMySQL': ['mysql-flexible@4.0.0-beta.2'],
  'Microsoft.DBforPostgreSQL': ['postgresql-flexible@8.0.0'],
  'Microsoft.Devices': ['iothub@6.3.0', 'deviceprovisioningservices@6.0.0'],
  'Microsoft.DocumentDB': ['cosmosdb@16.2.0', 'mongocluster@1.2.0'],
  'Microsoft.EventGrid': ['eventgrid@14.1.0'],
  'Microsoft.EventHub': ['eventhub@5.2.0'],
  'Microsoft.Insights': ['monitor@8.0.0', 'appinsights@5.0.0-beta.8'],
  'Microsoft.KeyVault': ['keyvault@3.1.0'],
  'Microsoft.Kusto': ['kusto@8.1.0'],
  'Microsoft.Logic': ['logic@8.2.0'],
  'Microsoft.MachineLearningServices': ['machinelearning@2.1.1'],
  'Microsoft.ManagedIdentity': ['msi@2.2.0'],
  'Microsoft.Monitor': [],
  'Microsoft.Network': [
    'network@33.5.0',
    'dns@5.1.0',
    'dnsresolver@1.1.0',
    'frontdoor@5.3.0',
    'privatedns@3.2.0',
    'trafficmanager@6.1.0',
  ],
  'Microsoft.NotificationHubs': ['notificationhubs@2.1.0'],
  'Microsoft.OperationalInsights': ['operationalinsights@11.0.0'],
  'Microsoft.RecoveryServices': ['recoveryservices@7.2.0', 'recoveryservicesbackup@12.0.0'],
  'Microsoft.Relay': ['relay@3.1.1'],
  'Microsoft.Resources': ['resources@6.1.0', 'templatespecs@2.1.0'],
  'Microsoft.Search': ['search@3.2.0'],
  'Microsoft.ServiceBus': ['servicebus@6.1.0'],
  'Microsoft.SignalRService': ['signalr@5.2.0', 'webpubsub@1.2.0'],
  'Microsoft.Sql': ['sql@10.0.0'],
  'Microsoft.Storage': ['storage@18.3.0'],
  'Microsoft.Web': ['appservice@16.0.0'],
};

/** The second source, for the types that no SDK has and those whose SDK is older than the pinned API version. */
export const PULUMI = '@pulumi/azure-native@3.28.0';

/** Pulumi's resources for the types that no SDK has. It has one for each subtype. */
export const PULUMI_ONLY: Readonly<Record<string, readonly string[]>> = {
  'Microsoft.AlertsManagement/actionRules': ['alertsmanagement/alertProcessingRuleByName'],
  'Microsoft.AlertsManagement/prometheusRuleGroups': ['alertsmanagement/prometheusRuleGroup'],
  'Microsoft.AlertsManagement/smartDetectorAlertRules': ['alertsmanagement/smartDetectorAlertRule'],
  'Microsoft.EventGrid/namespaces': ['eventgrid/namespace'],
  'Microsoft.EventGrid/namespaces/topics': ['eventgrid/namespaceTopic'],
  'Microsoft.Monitor/accounts': ['monitor/azureMonitorWorkspace'],
  'Microsoft.Resources/deploymentScripts': ['resources/azureCliScript', 'resources/azurePowerShellScript'],
  'Microsoft.Web/connections': ['web/connection'],
};

/** Pulumi's modules are named after a namespace or an SDK package, but for these packages. */
export const PULUMI_MODULES: Readonly<Record<string, string>> = {
  appinsights: 'applicationinsights',
  rediscache: 'redis',
  redisenterprisecache: 'redisenterprise',
};
