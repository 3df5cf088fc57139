/**
 * The types behind the built-in dynamics, one text for each release that added some.
 *
 * A line that starts in the first column is a namespace and its `apiVersion`. Below it come its types, each followed
 * by its children, which start with `/`. `@` gives a type and its children another `apiVersion`. Marks after a type:
 * `*` it has a region, `^` its location is `global`, `+` it keeps `sku` inside `properties`.
 *
 * Never edit a released text: its names and versions are part of users' templates. Add a new one at the end.
 */
export const RELEASES: readonly string[] = [
  `
Microsoft.AlertsManagement 2023-03-01
  prometheusRuleGroups*
  actionRules^@2021-08-08
  smartDetectorAlertRules^@2021-04-01
Microsoft.ApiManagement 2024-05-01
  service* /apis /apis/operations /apis/operations/policies /apis/policies /apiVersionSets /backends /certificates
    /diagnostics /groups /loggers /namedValues /policies /products /products/apis /subscriptions /users
Microsoft.App 2024-03-01
  containerApps* /authConfigs
  jobs*
  managedEnvironments* /certificates* /daprComponents /managedCertificates* /storages
Microsoft.AppConfiguration 2024-05-01
  configurationStores* /keyValues /replicas*
Microsoft.Authorization 2022-04-01
  roleAssignments
  roleDefinitions
  locks@2020-05-01
  policyAssignments@2023-04-01
  policyDefinitions@2023-04-01
  policySetDefinitions@2023-04-01
Microsoft.Automation 2023-11-01
  automationAccounts*+ /credentials /jobSchedules /modules* /runbooks* /schedules /variables
Microsoft.Batch 2024-07-01
  batchAccounts* /applications /pools
Microsoft.Cache 2024-11-01
  redis*+ /accessPolicies /accessPolicyAssignments /firewallRules /linkedServers /patchSchedules
  redisEnterprise*@2025-04-01 /databases
Microsoft.Cdn 2024-09-01
  profiles^ /afdEndpoints^ /afdEndpoints/routes /customDomains /endpoints^ /originGroups /originGroups/origins
    /ruleSets /ruleSets/rules /secrets /securityPolicies
Microsoft.CognitiveServices 2024-10-01
  accounts* /deployments /raiPolicies
Microsoft.Compute 2024-07-01
  availabilitySets*
  capacityReservationGroups* /capacityReservations*
  hostGroups* /hosts*
  images*
  proximityPlacementGroups*
  restorePointCollections* /restorePoints
  sshPublicKeys*
  virtualMachines* /extensions* /runCommands*
  virtualMachineScaleSets* /extensions
  diskAccesses*@2024-03-02
  diskEncryptionSets*@2024-03-02
  disks*@2024-03-02
  snapshots*@2024-03-02
  galleries*@2024-03-03 /applications* /applications/versions* /images* /images/versions*
Microsoft.ContainerInstance 2023-05-01
  containerGroups*+
Microsoft.ContainerRegistry 2023-07-01
  registries* /cacheRules /credentialSets /replications* /scopeMaps /tokens /webhooks*
Microsoft.ContainerService 2024-09-01
  managedClusters* /agentPools /maintenanceConfigurations /trustedAccessRoleBindings
  fleets*@2024-04-01 /members
Microsoft.Dashboard 2024-10-01
  grafana*
Microsoft.Databricks 2024-05-01
  accessConnectors*
  workspaces*
Microsoft.DataFactory 2018-06-01
  factories* /dataflows /datasets /integrationRuntimes /linkedservices /pipelines /triggers
Microsoft.DBforMySQL 2023-12-30
  flexibleServers* /administrators /configurations /databases /firewallRules
Microsoft.DBforPostgreSQL 2024-08-01
  flexibleServers* /administrators /configurations /databases /firewallRules
Microsoft.Devices 2023-06-30
  IotHubs* /certificates
  provisioningServices*@2022-12-12
Microsoft.DocumentDB 2024-11-15
  databaseAccounts* /cassandraKeyspaces /cassandraKeyspaces/tables /gremlinDatabases /gremlinDatabases/graphs
    /mongodbDatabases /mongodbDatabases/collections /sqlDatabases /sqlDatabases/containers
    /sqlDatabases/containers/storedProcedures /sqlDatabases/containers/throughputSettings
    /sqlDatabases/throughputSettings /sqlRoleAssignments /sqlRoleDefinitions /tables
  mongoClusters*@2024-07-01 /firewallRules
Microsoft.EventGrid 2025-02-15
  domains* /topics
  eventSubscriptions
  namespaces* /topics
  systemTopics* /eventSubscriptions
  topics* /eventSubscriptions
Microsoft.EventHub 2024-01-01
  clusters*
  namespaces* /authorizationRules /disasterRecoveryConfigs /eventhubs /eventhubs/authorizationRules
    /eventhubs/consumergroups /networkRuleSets /schemagroups
Microsoft.Insights 2023-03-11
  dataCollectionEndpoints*
  dataCollectionRuleAssociations
  dataCollectionRules*
  actionGroups^@2023-01-01
  activityLogAlerts^@2020-10-01
  autoscaleSettings*@2022-10-01
  components*@2020-02-02
  metricAlerts^@2018-03-01
  scheduledQueryRules*@2023-12-01
  webtests*@2022-06-15
  workbooks*@2023-06-01
Microsoft.KeyVault 2023-07-01
  managedHSMs*
  vaults*+ /accessPolicies /keys /secrets
Microsoft.Kusto 2024-04-13
  clusters* /databases* /databases/dataConnections* /principalAssignments
Microsoft.Logic 2017-07-01
  integrationAccounts*@2016-06-01
  workflows*
Microsoft.MachineLearningServices 2024-10-01
  workspaces* /computes* /datastores /onlineEndpoints*
Microsoft.ManagedIdentity 2023-01-31
  userAssignedIdentities* /federatedIdentityCredentials
Microsoft.Monitor 2023-04-03
  accounts*
Microsoft.Network 2024-05-01
  applicationGateways*+
  applicationGatewayWebApplicationFirewallPolicies*
  applicationSecurityGroups*
  azureFirewalls*+
  bastionHosts*
  connections*
  ddosProtectionPlans*
  expressRouteCircuits* /authorizations /peerings
  expressRouteGateways*
  firewallPolicies*+ /ruleCollectionGroups
  ipGroups*
  loadBalancers* /backendAddressPools /inboundNatRules
  localNetworkGateways*
  natGateways*
  networkInterfaces*
  networkManagers* /networkGroups
  networkSecurityGroups* /securityRules
  networkWatchers* /connectionMonitors* /flowLogs*
  privateEndpoints* /privateDnsZoneGroups
  privateLinkServices*
  publicIPAddresses*
  publicIPPrefixes*
  routeFilters*
  routeTables* /routes
  serviceEndpointPolicies*
  virtualHubs*+ /hubRouteTables /hubVirtualNetworkConnections
  virtualNetworkGateways*+
  virtualNetworks* /subnets /virtualNetworkPeerings
  virtualWans*
  vpnGateways* /vpnConnections
  vpnSites*
  dnsForwardingRulesets*@2022-07-01 /forwardingRules /virtualNetworkLinks
  dnsResolvers*@2022-07-01 /inboundEndpoints* /outboundEndpoints*
  dnsZones^@2018-05-01 /A /AAAA /CAA /CNAME /MX /NS /PTR /SOA /SRV /TXT
  frontDoorWebApplicationFirewallPolicies^@2024-02-01
  privateDnsZones^@2024-06-01 /A /AAAA /CNAME /MX /PTR /SOA /SRV /TXT /virtualNetworkLinks^
  trafficManagerProfiles^@2022-04-01 /azureEndpoints /externalEndpoints /nestedEndpoints
Microsoft.NotificationHubs 2023-09-01
  namespaces* /notificationHubs*
Microsoft.OperationalInsights 2023-09-01
  clusters*
  queryPacks*
  workspaces*+ /dataExports /dataSources /linkedServices /savedSearches /tables
Microsoft.RecoveryServices 2024-10-01
  vaults* /backupPolicies /backupFabrics/protectionContainers/protectedItems
Microsoft.Relay 2024-01-01
  namespaces* /authorizationRules /hybridConnections
Microsoft.Resources 2025-04-01
  deployments
  resourceGroups*
  tags
  deploymentScripts*@2023-08-01
  templateSpecs*@2022-02-01 /versions*
Microsoft.Search 2023-11-01
  searchServices* /sharedPrivateLinkResources
Microsoft.ServiceBus 2024-01-01
  namespaces* /authorizationRules /disasterRecoveryConfigs /networkRuleSets /queues /queues/authorizationRules
    /topics /topics/authorizationRules /topics/subscriptions /topics/subscriptions/rules
Microsoft.SignalRService 2024-03-01
  signalR*
  webPubSub* /hubs
Microsoft.Sql 2023-08-01
  managedInstances* /administrators /databases*
  servers* /administrators /auditingSettings /azureADOnlyAuthentications /connectionPolicies /databases*
    /databases/auditingSettings /databases/backupLongTermRetentionPolicies
    /databases/backupShortTermRetentionPolicies /databases/transparentDataEncryption /elasticPools*
    /encryptionProtector /failoverGroups /firewallRules /keys /securityAlertPolicies /virtualNetworkRules
    /vulnerabilityAssessments
Microsoft.Storage 2023-05-01
  storageAccounts* /blobServices /blobServices/containers /blobServices/containers/immutabilityPolicies
    /encryptionScopes /fileServices /fileServices/shares /inventoryPolicies /localUsers /managementPolicies
    /objectReplicationPolicies /queueServices /queueServices/queues /tableServices /tableServices/tables
Microsoft.Web 2024-04-01
  certificates*
  hostingEnvironments*
  serverfarms*
  sites* /basicPublishingCredentialsPolicies /config /extensions /functions /hostNameBindings /networkConfig /slots*
    /slots/config /sourcecontrols /virtualNetworkConnections
  staticSites* /config /customDomains /linkedBackends
  connections*@2016-06-01
`,
];
