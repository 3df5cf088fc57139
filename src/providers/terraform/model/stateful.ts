import { words } from '../../shared/check-helpers.js';

/** The commonest types whose removal loses data, by the prefix of their provider. No schema tells. */
const STATEFUL: Readonly<Record<string, string>> = {
  google: `alloydb_cluster artifact_registry_repository bigquery_dataset bigquery_table bigtable_instance bigtable_table
    compute_disk compute_image compute_instance compute_region_disk compute_snapshot container_cluster dns_managed_zone
    filestore_instance firestore_database kms_crypto_key kms_crypto_key_version logging_project_bucket_config project
    pubsub_subscription pubsub_topic redis_cluster redis_instance secret_manager_secret secret_manager_secret_version
    spanner_database spanner_instance sql_database sql_database_instance storage_bucket`,
  aws: `backup_vault cloudwatch_log_group codecommit_repository cognito_user_pool db_instance db_snapshot docdb_cluster
    dynamodb_global_table dynamodb_table ebs_snapshot ebs_volume ecr_repository efs_file_system elasticache_cluster
    elasticache_replication_group elasticsearch_domain fsx_lustre_file_system fsx_ontap_file_system
    fsx_openzfs_file_system fsx_windows_file_system glacier_vault instance kinesis_stream kms_key memorydb_cluster
    mq_broker msk_cluster neptune_cluster opensearch_domain rds_cluster redshift_cluster redshiftserverless_namespace
    route53_zone s3_bucket s3_directory_bucket secretsmanager_secret sqs_queue timestreamwrite_table`,
  azurerm: `container_registry cosmosdb_account cosmosdb_mongo_collection cosmosdb_mongo_database cosmosdb_sql_container
    cosmosdb_sql_database dns_zone eventhub eventhub_namespace key_vault key_vault_certificate key_vault_key
    key_vault_secret kubernetes_cluster kusto_cluster kusto_database linux_virtual_machine log_analytics_workspace
    managed_disk mssql_database mssql_managed_instance mssql_server mysql_flexible_database mysql_flexible_server
    postgresql_flexible_server postgresql_flexible_server_database recovery_services_vault redis_cache resource_group
    search_service servicebus_namespace servicebus_queue servicebus_subscription servicebus_topic storage_account
    storage_container storage_queue storage_share storage_table synapse_workspace windows_virtual_machine`,
};

const TYPES = new Set(
  Object.entries(STATEFUL).flatMap(([prefix, names]) => words(names).map((name) => `${prefix}_${name}`)),
);

export function holdsData(type: string): boolean {
  return TYPES.has(type);
}
